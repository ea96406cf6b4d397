package org.nearmirror.rank;

import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.List;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Interner;
import org.nearmirror.input.RangeCollector;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.RangeMap;
import org.nearmirror.table.TableWriter;

/** The clients that mirrors claim with {@code networks}. All who claim an address share a tier. */
final class DeclaredNetworks {
  private final Interner claimants = new Interner();
  private final RangeMap map;

  DeclaredNetworks(List<Mirror> mirrors, Routes routes, Reporter reporter) {
    map = byPrefix(mirrors).combine(byAs(mirrors, routes, reporter), this::union);
  }

  /** Maps each address to a number for those who claim it. */
  RangeMap map() {
    return map;
  }

  /** Adds the tier of these claimants, if there are any. */
  void addTier(int claim, TableWriter.Draft draft) {
    if (claim != RangeMap.NONE) {
      int[] members = claimants.members(claim);
      draft.addTier(0, Evidence.DECLARED, members, members.length);
    }
  }

  private RangeMap byPrefix(List<Mirror> mirrors) {
    RangeMap all = RangeMap.EMPTY;
    for (int mirror = 0; mirror < mirrors.size(); mirror++) {
      if (!mirrors.get(mirror).networks().isEmpty()) {
        int claim = claimants.id(IntList.of(mirror));
        RangeCollector own = new RangeCollector();
        mirrors.get(mirror).networks().forEach(prefix -> own.add(prefix, claim));
        all = all.combine(own.build(), this::union);
      }
    }
    return all;
  }

  private RangeMap byAs(List<Mirror> mirrors, Routes routes, Reporter reporter) {
    Int2IntMap claims = new Int2IntOpenHashMap();
    for (int mirror = 0; mirror < mirrors.size(); mirror++) {
      for (long as : mirrors.get(mirror).networkAsns()) {
        claims.mergeInt((int) as, claimants.id(IntList.of(mirror)), this::union);
      }
    }
    if (claims.isEmpty()) {
      return RangeMap.EMPTY;
    }
    IntSet routed = new IntOpenHashSet();
    int[] byOrigin = new int[routes.origins()];
    for (int origin = 0; origin < byOrigin.length; origin++) {
      byOrigin[origin] = RangeMap.NONE;
      for (int as : routes.ases(origin)) {
        routed.add(as);
        byOrigin[origin] = union(byOrigin[origin], claims.getOrDefault(as, RangeMap.NONE));
      }
    }
    for (Mirror mirror : mirrors) {
      mirror.networkAsns().stream()
          .filter(as -> !routed.contains(as.intValue()))
          .forEach(
              as ->
                  reporter.warn(
                      "mirror "
                          + InputException.quote(mirror.id())
                          + " lists AS"
                          + as
                          + " in its networks, but no route has that origin; add routes with --routing, or list prefixes"));
    }
    return routes.map().map(origin -> byOrigin[origin]);
  }

  private int union(int a, int b) {
    if (a == RangeMap.NONE || b == RangeMap.NONE) {
      return Math.max(a, b);
    }
    IntList both = new IntArrayList(claimants.members(a));
    both.addElements(both.size(), claimants.members(b));
    return claimants.id(both);
  }
}
