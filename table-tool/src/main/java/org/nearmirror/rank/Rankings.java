package org.nearmirror.rank;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.topology.Announcements;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.CostUnit;
import org.nearmirror.table.RangeMap;
import org.nearmirror.table.Ranking;
import org.nearmirror.table.TableWriter;

/** Ranks the mirrors for every address, and writes the table. */
public final class Rankings {
  private static final int CHUNK = 4_096;

  /**
   * A table's bytes.
   *
   * @param handles by the id of a ranking
   */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  public record Written(byte[] bytes, int[] handles, List<Usage> usage) {}

  private Rankings() {}

  /**
   * Returns the table for a cost model. It ranks each case once, on all cores.
   *
   * @param mirrors the model's mirrors, as the table is to list them
   */
  public static Written compile(CostModel model, List<Mirror> mirrors, Reporter reporter) {
    Routes routes = model.routing().routes();
    Supplier<RangeMap> ases = Parallel.start(routes::asMap);
    TableWriter writer =
        new TableWriter(mirrors, model.unit())
            .linkedShare(model.routing().linkedShare())
            .measuredUntil(model.measuredUntil());
    DeclaredNetworks declared = new DeclaredNetworks(mirrors, routes, reporter);
    Cases cases = model.cases(declared.map());
    int[] order = cases.byCell();
    int[] ids = new int[order.length];
    AtomicInteger done = new AtomicInteger();
    Parallel.forEachChunk(
        order.length,
        CHUNK,
        (from, to) -> {
          new Ranker(model, cases, mirrors, declared, writer).rank(order, from, to, ids);
          reporter.progress("ranking mirrors", (double) done.addAndGet(to - from) / order.length);
        });
    reporter.progress("writing the table", -1);
    return write(writer, cases.map(id -> ids[id]), ases.get());
  }

  /** Returns a table whose rankings are given: the map's values index the list. */
  public static Written compile(
      List<Mirror> mirrors, RangeMap map, List<Ranking> rankings, Reporter reporter) {
    Routes none = new Routes(new Announcements(), new Announcements());
    DeclaredNetworks declared = new DeclaredNetworks(mirrors, none, reporter);
    TableWriter writer = new TableWriter(mirrors, CostUnit.HOPS);
    TableWriter.Draft draft = writer.draft();
    RangeMap ranges =
        map.combine(
            declared.map(),
            (given, claim) -> {
              declared.addTier(claim, draft);
              if (given != RangeMap.NONE) {
                draft.addTiers(rankings.get(given));
              }
              return draft.finish(null, null);
            });
    return write(writer, ranges, RangeMap.EMPTY);
  }

  private static Written write(TableWriter writer, RangeMap ranges, RangeMap ases) {
    int ids = writer.size();
    Supplier<List<Usage>> usage = Parallel.start(() -> Usage.of(ranges, ids));
    return new Written(writer.toBytes(ranges, ases), writer.handles(), usage.get());
  }
}
