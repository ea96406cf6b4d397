package org.nearmirror.rank;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.CostUnit;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.Ranking;
import org.nearmirror.table.TableWriter;

/** Groups a client's public mirrors into tiers of about equal cost. It belongs to one thread. */
final class Tiers {
  /**
   * A ranking ends once it has this many mirrors that take clients; its first tier is never cut.
   */
  private static final int ENOUGH_MIRRORS = 12;

  /**
   * The first tier holds the mirrors within this of the best, which is 20 km. Where mirrors are
   * dense, a wider one picks worse than the nearest mirror would be.
   */
  private static final double FIRST_TIER_MS = 0.3;

  /** Wider, since the RTTs to two equal mirrors are never quite the same. */
  private static final double MEASURED_FIRST_TIER_MS = 0.5;

  /**
   * Later tiers are only fallbacks. Wider ones spread that load, and more rankings come out equal.
   */
  private static final double LATER_TIER_MS = 5;

  private final int[] publicMirrors;
  private final boolean[] takesClients;
  private final int[] reaches;
  private final boolean anyReaches;
  private final boolean inHops;

  // The mirrors that are in no tier yet and those of the tier at hand, in the order of the list.
  private final int[] rest;
  private int restSize;
  private final int[] members;
  private int size;

  /** The first of the cheapest among the rest; -1 if nothing links the client to any. */
  private int cheapest;

  private final BitSet ranked = new BitSet();

  Tiers(List<Mirror> mirrors, CostUnit unit) {
    publicMirrors =
        IntStream.range(0, mirrors.size()).filter(i -> !mirrors.get(i).isPrivate()).toArray();
    rest = new int[publicMirrors.length];
    members = new int[publicMirrors.length];
    takesClients = new boolean[mirrors.size()];
    for (int i = 0; i < takesClients.length; i++) {
      takesClients[i] = mirrors.get(i).takesClients() && !mirrors.get(i).isFallback();
    }
    inHops = unit == CostUnit.HOPS;
    reaches = mirrors.stream().mapToInt(Mirror::reach).toArray();
    anyReaches = !inHops && Arrays.stream(reaches).anyMatch(reach -> reach > 0);
  }

  /** Adds the tiers to a draft. Returns their mirrors, which hold until the next call. */
  BitSet add(Costs costs, TableWriter.Draft draft) {
    double[] values = anyReaches ? withReaches(costs.values()) : costs.values();
    ranked.clear();
    restSize = publicMirrors.length;
    System.arraycopy(publicMirrors, 0, rest, 0, restSize);
    takeUpTo(values, Double.NEGATIVE_INFINITY);
    int seed = 1;
    for (int room = ENOUGH_MIRRORS, tier = 0; room > 0 && cheapest >= 0; tier++) {
      int best = cheapest;
      // Mirrors that are switched off must not cost the first that is on its full, narrow tier.
      boolean first = room == ENOUGH_MIRRORS;
      takeUpTo(values, values[best] + width(first, costs.evidence()[best]));
      // A later tier stays in the order of the list, unless its dearest have to be cut.
      if (!inHops && (first || size > room)) {
        sortMembers(values);
      }
      if (!first && size > room) {
        cut(room, seed);
      }
      for (int i = 0; i < size; i++) {
        ranked.set(members[i]);
        room -= takesClients[members[i]] ? 1 : 0;
        seed = tier == 0 ? 31 * seed + members[i] : seed;
      }
      int cost = (int) Math.min(Ranking.MAX_COST, Math.round(values[best]));
      draft.addTier(cost, costs.evidence()[best], members, size);
    }
    return ranked;
  }

  private double width(boolean isFirst, Evidence evidence) {
    if (inHops) {
      return 0;
    }
    if (!isFirst) {
      return LATER_TIER_MS;
    }
    return Costs.isFromSamples(evidence) ? MEASURED_FIRST_TIER_MS : FIRST_TIER_MS;
  }

  /**
   * Returns the costs with each mirror that is within its reach of the best put right behind it.
   */
  private double[] withReaches(double[] values) {
    double best = Double.POSITIVE_INFINITY;
    for (int mirror : publicMirrors) {
      if (takesClients[mirror]) {
        best = Math.min(best, values[mirror]);
      }
    }
    double[] moved = values.clone();
    for (int mirror = 0; mirror < values.length; mirror++) {
      if (values[mirror] > best && values[mirror] <= best + reaches[mirror]) {
        moved[mirror] = Math.nextUp(best);
      }
    }
    return moved;
  }

  /** Makes the members of those among the rest that cost no more than this. */
  private void takeUpTo(double[] values, double limit) {
    int taken = 0;
    int kept = 0;
    int best = -1;
    double lowest = Double.POSITIVE_INFINITY;
    for (int i = 0; i < restSize; i++) {
      int mirror = rest[i];
      if (values[mirror] <= limit) {
        members[taken++] = mirror;
      } else {
        rest[kept++] = mirror;
        if (values[mirror] < lowest) {
          best = mirror;
          lowest = values[mirror];
        }
      }
    }
    size = taken;
    restSize = kept;
    cheapest = best;
  }

  /** By insertion, since they are few, and equal ones must keep their order. */
  private void sortMembers(double[] values) {
    for (int i = 1; i < size; i++) {
      int mirror = members[i];
      int at = i;
      for (; at > 0 && values[members[at - 1]] > values[mirror]; at--) {
        members[at] = members[at - 1];
      }
      members[at] = mirror;
    }
  }

  /**
   * Among equal hops the cut varies with the seed, so the list's first mirrors are not everyone's.
   */
  private void cut(int room, int seed) {
    int start = inHops ? Math.floorMod(HashCommon.mix(seed), size) : 0;
    int wrapped = Math.max(0, start + room - size);
    System.arraycopy(members, start, members, wrapped, room - wrapped);
    size = room;
    Arrays.sort(members, 0, size);
  }
}
