package org.nearmirror.rank;

import org.jspecify.annotations.Nullable;
import org.nearmirror.input.geo.Grid;
import org.nearmirror.input.geo.Point;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.RangeMap;

/** What is expected before any client is measured: the {@link Baseline}, and the mesh's detours. */
record Prior(Baseline baseline, Hops hops, MeshMap mesh) {
  /** Returns it for the clients of a cell, or for {@link RangeMap#NONE}, those with no place. */
  Place in(int cell) {
    return at(cell == RangeMap.NONE ? null : Grid.point(cell));
  }

  Place at(@Nullable Point point) {
    return new Place(point);
  }

  /** The part of it that all clients of one place share. It belongs to one thread. */
  final class Place {
    final @Nullable Point point;

    /** To each mirror, or NaN. */
    final double[] km;

    /** Whether any of those is NaN. */
    final boolean hasUnknownKm;

    private final MeshMap.View view;
    private final int[] hopCounts;

    /** The evidence of the clients that share no AS with a host of the mesh. */
    private final Evidence[] usualEvidence;

    private Place(@Nullable Point point) {
      this.point = point;
      km = baseline.km(point);
      hasUnknownKm = point == null || !baseline.locatesAll();
      hopCounts = new int[km.length];
      view = mesh.from(point);
      usualEvidence = evidence(view.detours(RangeMap.NONE));
    }

    Costs costs(int origin) {
      return costs(origin, Costs.blank(km.length));
    }

    /** As {@link #costs(int)}, in place of some that are no longer needed. */
    Costs costs(int origin, Costs costs) {
      hops.to(origin, hopCounts);
      double usualHops = Baseline.usualHops(hopCounts);
      MeshMap.Detours detours = view.detours(origin);
      double[] values = costs.values();
      for (int mirror = 0; mirror < km.length; mirror++) {
        double ms = baseline.ms(km[mirror], hopCounts[mirror], usualHops) + detours.ms()[mirror];
        values[mirror] = Math.max(leastMs(mirror), ms);
      }
      Evidence[] evidence = view.hasHostOf(origin) ? evidence(detours) : usualEvidence;
      System.arraycopy(evidence, 0, costs.evidence(), 0, evidence.length);
      return costs;
    }

    private Evidence[] evidence(MeshMap.Detours detours) {
      Evidence[] evidence = new Evidence[km.length];
      for (int mirror = 0; mirror < km.length; mirror++) {
        evidence[mirror] =
            Double.isNaN(km[mirror])
                ? Evidence.HOPS
                : detours.tellsOf(mirror) ? Evidence.MESH : Evidence.DISTANCE;
      }
      return evidence;
    }

    /** Returns light's time: errors seen far from a mirror must not promise less close to it. */
    double leastMs(int mirror) {
      return Double.isNaN(km[mirror]) ? 0 : km[mirror] / SampleFilter.FIBRE_KM_PER_MS;
    }
  }
}
