package org.nearmirror.rank;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nearmirror.input.geo.Grid;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.CountryNumbers;
import org.nearmirror.table.RangeMap;
import org.nearmirror.table.TableWriter;

/** Ranks the mirrors for cases. It belongs to one thread. */
final class Ranker {
  private final Cases cases;
  private final List<Mirror> mirrors;
  private final DeclaredNetworks declared;
  private final CostModel model;
  private final Tiers tiers;
  private final TableWriter.Draft draft;

  /**
   * By the number of a country, the mirrors that may refuse its clients, once they are asked for.
   */
  private final Int2ObjectMap<BitSet> refusingByCountry = new Int2ObjectOpenHashMap<>();

  Ranker(
      CostModel model,
      Cases cases,
      List<Mirror> mirrors,
      DeclaredNetworks declared,
      TableWriter writer) {
    this.cases = cases;
    this.mirrors = mirrors;
    this.declared = declared;
    this.model = model;
    tiers = new Tiers(mirrors, model.unit());
    draft = writer.draft();
  }

  /**
   * Adds the rankings of some cases to the table.
   *
   * @param order has those of a cell in a row, which share most of the work
   * @param ids takes each case's id in the table
   */
  void rank(int[] order, int from, int to, int[] ids) {
    for (int next = from; next < to; ) {
      Cell cell = new Cell(cases.cell(order[next]));
      for (; next < to && cases.cell(order[next]) == cell.number; next++) {
        ids[order[next]] = cell.rank(order[next]);
      }
    }
  }

  private final class Cell {
    final int number;
    private final @Nullable Location place;
    private final CostModel.Calculator calculator;

    // The last ranking of clients of whom nothing is known but the cell and a country.
    private int plain = RangeMap.NONE;
    private @Nullable Country plainCountry;

    Cell(int number) {
      this.number = number;
      place = number == RangeMap.NONE ? null : Grid.centre(number);
      calculator = model.calculatorFor(number);
    }

    int rank(int id) {
      Country country = cases.country(id);
      int origin = cases.origin(id);
      MeasuredClient measured = cases.measured(id);
      int claim = cases.claim(id);
      boolean isPlain = origin == RangeMap.NONE && measured == null && claim == RangeMap.NONE;
      if (isPlain && plain != RangeMap.NONE && Objects.equals(country, plainCountry)) {
        return plain;
      }
      declared.addTier(claim, draft);
      if (place != null || origin != RangeMap.NONE || measured != null) {
        addTiers(calculator.costs(origin, measured), country);
      }
      int ranking = draft.finish(country, place);
      if (isPlain) {
        plain = ranking;
        plainCountry = country;
      }
      return ranking;
    }
  }

  private BitSet refusing(int country) {
    Country clients = CountryNumbers.country(country);
    BitSet all = new BitSet();
    for (int i = 0; i < mirrors.size(); i++) {
      Mirror mirror = mirrors.get(i);
      all.set(i, !mirror.admits(clients) || mirror.isFallback() || !mirror.subtree().isEmpty());
    }
    return all;
  }

  /**
   * Servers apply the mirrors' rules themselves, so a ranking holds the nearest mirrors whatever
   * their rules are. Where a rule may keep the client from some of those, the ranking goes on until
   * it is as long without them.
   */
  private void addTiers(Costs costs, @Nullable Country country) {
    BitSet ranked = tiers.add(costs, draft);
    BitSet refusing = refusingByCountry.computeIfAbsent(CountryNumbers.of(country), this::refusing);
    if (ranked.intersects(refusing)) {
      for (int i = refusing.nextSetBit(0); i >= 0; i = refusing.nextSetBit(i + 1)) {
        costs.values()[i] = Double.POSITIVE_INFINITY;
      }
      tiers.add(costs, draft);
    }
  }
}
