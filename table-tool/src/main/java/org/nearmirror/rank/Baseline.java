package org.nearmirror.rank;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nearmirror.input.geo.Point;

/** The RTT to expect with no measurement: distance, plus a cost for each AS hop. */
final class Baseline {
  /** Light in fibre needs 0.01 ms for a km there and back, and cables are half as long again. */
  static final double MS_PER_KM = 0.015;

  /** Geolocation cannot tell shorter distances apart. */
  static final double BLUR_KM = 100;

  /** What a hop adds to a known distance. With more, hops overrule geography on one continent. */
  private static final double MS_PER_HOP = 1.5;

  /** With no distance, hops must also stand in for that. */
  private static final double MS_PER_BLIND_HOP = 5;

  /** Leaving the client's own AS costs extra: that is where its ISP pays, and where queues form. */
  private static final double LEAVING_MS = 5;

  private static final int USUAL_HOPS = 3;

  /** The mean distance between two places on Earth. */
  private static final double UNKNOWN_KM = 10_000;

  /** Most ASes lie in one country. */
  static final double SAME_AS_KM = 1_000;

  private final List<@Nullable Point> places;
  private final boolean locatesAll;
  private final boolean countsHops;

  /**
   * Makes the baseline for some mirrors.
   *
   * @param places where each mirror is, if that is known
   * @param countsHops whether there is routing data at all
   */
  Baseline(List<@Nullable Point> places, boolean countsHops) {
    this.places = places;
    locatesAll = places.stream().allMatch(Objects::nonNull);
    this.countsHops = countsHops;
  }

  int mirrors() {
    return places.size();
  }

  /** Returns the distance to a mirror, or NaN if either place is not known. */
  double km(@Nullable Point client, int mirror) {
    Point place = places.get(mirror);
    return client == null || place == null ? Double.NaN : client.kmTo(place);
  }

  /** Returns the distance to each mirror. */
  double[] km(@Nullable Point client) {
    double[] km = new double[mirrors()];
    Arrays.setAll(km, mirror -> km(client, mirror));
    return km;
  }

  double kmBetween(int mirror, int other) {
    return km(places.get(mirror), other);
  }

  @Nullable Point place(int mirror) {
    return places.get(mirror);
  }

  boolean locatesAll() {
    return locatesAll;
  }

  boolean isLocated(int mirror) {
    return places.get(mirror) != null;
  }

  /** Returns the hops to assume for a mirror with no path: neither better nor worse than others. */
  static double usualHops(int[] hops) {
    int sum = 0;
    int count = 0;
    for (int known : hops) {
      if (known != 0 && known != Hops.UNREACHABLE) {
        sum += known;
        count++;
      }
    }
    return count == 0 ? USUAL_HOPS : (double) sum / count;
  }

  double ms(double km, int hops, double usualHops) {
    double distance = !Double.isNaN(km) ? km : hops == 0 ? SAME_AS_KM : UNKNOWN_KM;
    double perHop = Double.isNaN(km) ? MS_PER_BLIND_HOP : MS_PER_HOP;
    double crossings =
        hops == 0 || !countsHops
            ? 0
            : LEAVING_MS + perHop * (hops == Hops.UNREACHABLE ? usualHops : hops);
    return MS_PER_KM * distance + crossings;
  }
}
