package org.nearmirror.rank;

import java.util.Arrays;
import org.nearmirror.table.Evidence;

/**
 * One client's cost to each mirror, by position in the mirror list.
 *
 * @param values infinite where nothing links the two
 */
@SuppressWarnings("ArrayRecordComponent") // made for each of a million clusters, and never compared
record Costs(double[] values, Evidence[] evidence) {
  static Costs blank(int mirrors) {
    return new Costs(new double[mirrors], new Evidence[mirrors]);
  }

  static Costs ofHops(int[] hops) {
    Costs costs = blank(hops.length);
    for (int mirror = 0; mirror < hops.length; mirror++) {
      costs.values[mirror] =
          hops[mirror] == Hops.UNREACHABLE ? Double.POSITIVE_INFINITY : hops[mirror];
    }
    Arrays.fill(costs.evidence, Evidence.HOPS);
    return costs;
  }

  /** Whether clients' RTTs to the mirror itself are behind a cost. */
  static boolean isFromSamples(Evidence evidence) {
    return evidence == Evidence.MEASURED || evidence == Evidence.NEARBY;
  }

  /** Returns a copy in which each cost is higher by this much. */
  Costs plus(double more) {
    double[] sums = new double[values.length];
    for (int mirror = 0; mirror < sums.length; mirror++) {
      sums[mirror] = values[mirror] + more;
    }
    return new Costs(sums, evidence.clone());
  }
}
