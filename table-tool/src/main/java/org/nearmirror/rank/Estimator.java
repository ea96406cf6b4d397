package org.nearmirror.rank;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import org.jspecify.annotations.Nullable;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.RangeMap;

/** Estimates the RTTs of one cell's clients, in ms. It belongs to one thread. */
final class Estimator implements CostModel.Calculator {
  /** Keeps a guess out of the tier of a mirror about which something is known. */
  private static final double DOUBT_MS = 10;

  private final Prior prior;
  private final DistanceMap distanceMap;
  private final Relocation relocation;
  private final Prior.Place place;
  private final @Nullable Correction around;
  private final Costs reused;
  private final Int2ObjectMap<Estimate> byOrigin = new Int2ObjectOpenHashMap<>(0);

  /** The costs of a place's clients with one origin, and apart from them their usual last mile. */
  private record Estimate(Costs costs, double lastMile) {}

  /** The cell may be {@link RangeMap#NONE}, for clients with no place. */
  Estimator(Prior prior, DistanceMap distanceMap, Relocation relocation, int cell) {
    this.relocation = relocation;
    this.prior = prior;
    this.distanceMap = distanceMap;
    place = prior.in(cell);
    reused = Costs.blank(place.km.length);
    around =
        place.point == null || distanceMap.isEmpty()
            ? null
            : distanceMap.around(place.point, place.km);
  }

  @Override
  public Costs costs(int origin, @Nullable MeasuredClient measured) {
    Costs costs;
    if (measured != null) {
      // Measured networks come in crowds, so their estimates are kept.
      Costs usual = byOrigin.computeIfAbsent(origin, this::estimate).costs();
      costs = place.point == null ? usual.plus(0) : relocation.costs(measured.rtts(), usual);
      measured.applyTo(costs);
    } else if (distanceMap.isEmpty()) {
      costs = place.costs(origin, reused);
    } else {
      Estimate estimate = estimate(origin);
      costs =
          estimate.lastMile() == 0 ? estimate.costs() : estimate.costs().plus(estimate.lastMile());
    }
    if (place.hasUnknownKm) {
      demoteGuesses(costs, prior.hops().to(origin));
    }
    return costs;
  }

  private Estimate estimate(int origin) {
    Costs costs = place.costs(origin);
    if (place.point == null || around == null) {
      for (Votes rtt : distanceMap.rttsOf(origin)) {
        costs.values()[rtt.mirror()] = rtt.value();
        costs.evidence()[rtt.mirror()] = Evidence.NEARBY;
      }
      return new Estimate(costs, 0);
    }
    Correction correction = distanceMap.withinAs(around, place.point, origin, costs.values());
    for (int mirror = 0; mirror < place.km.length; mirror++) {
      costs.values()[mirror] =
          Math.max(place.leastMs(mirror), costs.values()[mirror] + correction.error(mirror));
      if (DistanceMap.isWitnessed(correction, mirror)
          || (Double.isNaN(place.km[mirror]) && distanceMap.isWellMeasured(mirror))) {
        costs.evidence()[mirror] = Evidence.NEARBY;
      }
    }
    return new Estimate(costs, correction.lastMile());
  }

  /**
   * A cost with no distance behind it is a guess. It goes behind the best that is not, except that
   * a mirror in the client's own AS yields only to measurements. With no path either, it is
   * nothing.
   */
  private void demoteGuesses(Costs costs, int[] hopCounts) {
    double[] values = costs.values();
    double bestKnown = Double.POSITIVE_INFINITY;
    double bestMeasured = Double.POSITIVE_INFINITY;
    for (int mirror = 0; mirror < values.length; mirror++) {
      Evidence evidence = costs.evidence()[mirror];
      if (evidence != Evidence.HOPS && values[mirror] < bestMeasured) {
        bestKnown = Math.min(bestKnown, values[mirror]);
        bestMeasured = Costs.isFromSamples(evidence) ? values[mirror] : bestMeasured;
      }
    }
    for (int mirror = 0; mirror < values.length; mirror++) {
      if (costs.evidence()[mirror] == Evidence.HOPS) {
        double ahead = hopCounts[mirror] == 0 ? bestMeasured : bestKnown;
        if (hopCounts[mirror] == Hops.UNREACHABLE) {
          values[mirror] = Double.POSITIVE_INFINITY;
        } else if (Double.isFinite(ahead)) {
          values[mirror] = Math.max(values[mirror], ahead + DOUBT_MS * (1 + hopCounts[mirror]));
        }
      }
    }
  }
}
