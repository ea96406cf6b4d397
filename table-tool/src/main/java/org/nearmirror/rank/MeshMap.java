package org.nearmirror.rank;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.input.geo.Point;
import org.nearmirror.input.mesh.Mesh;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.table.RangeMap;

/**
 * The distance map of Cronin and others, with a mesh's hosts as its tracers: the way from a client
 * to a mirror bends as the ways do between hosts near the one and hosts near the other.
 */
final class MeshMap {
  /*
   * A pair's detour is its RTT less what its distance explains. The detour from a client to a
   * mirror is the mean over pairs, each weighing the product of its two hosts' weights. The
   * mirror's side of that sum is done once, here; the client's side by a View.
   */
  private static final int HOSTS = 24;

  /** Where the nearest host is this far away, half of the detour is believed. */
  private static final double REACH_KM = 2_000;

  private static final double SAME_AS_WEIGHT = 5;
  private static final double LEAST_DETOUR_MS = -50;
  private static final double LONGEST_DETOUR_MS = 200;

  /** Where near hosts have not measured each other, a pair of far ones must not speak for them. */
  private static final double MISSING_PAIRS = 0.01;

  /** A host that is near both ends shows that there is no detour, but only weakly. */
  private static final double SELF_WEIGHT = 0.2;

  /** The least say that the mesh must have in a cost to be named as its evidence. */
  private static final double TELLING = 0.25;

  private record Tracer(int host, Point point, int origin) {}

  private final Nearest<Tracer> tracers;
  private final Set<Integer> origins;

  /** By host and mirror: the weighted detours to the mirror's hosts, and their weights. */
  private final float[][] sums;

  private final float[][] weights;

  /** By mirror: from 0 to 1, how near it is to any hosts. */
  private final double[] says;

  private final View nowhere;

  MeshMap(Mesh mesh, Baseline baseline, Hops hops, Routes routes) {
    List<Mesh.Host> hosts = mesh.hosts();
    List<Tracer> all =
        IntStream.range(0, hosts.size()).mapToObj(i -> tracer(i, hosts.get(i), routes)).toList();
    // Of hosts in one place, the same are to be taken whatever the order of the rows.
    Comparator<Tracer> order =
        Comparator.comparing((Tracer tracer) -> hosts.get(tracer.host()).name())
            .thenComparingDouble(tracer -> hosts.get(tracer.host()).location().longitude());
    tracers = new Nearest<>(all.stream().sorted(order).toList(), Tracer::point);
    origins = all.stream().map(Tracer::origin).collect(Collectors.toSet());
    sums = new float[all.size()][baseline.mirrors()];
    weights = new float[all.size()][baseline.mirrors()];
    says = new double[baseline.mirrors()];
    nowhere = new View(null);

    List<View> views =
        IntStream.range(0, says.length).mapToObj(i -> from(baseline.place(i))).toList();
    float[][] detours = detours(mesh, all, views);
    for (int mirror = 0; mirror < says.length; mirror++) {
      View view = views.get(mirror);
      int[] ases = hops.asesOf(mirror);
      double[] shares = view.shares(origin -> sharesAny(routes.ases(origin), ases));
      says[mirror] = Arrays.stream(shares).sum();
      for (int i = 0; i < shares.length; i++) {
        int host = view.near.get(i).host();
        add(mirror, detours[host], shares[i]);
        weights[host][mirror] += (float) (SELF_WEIGHT * shares[i]);
      }
    }
  }

  private static Tracer tracer(int position, Mesh.Host host, Routes routes) {
    Address address = Address.tryParse(host.name());
    return new Tracer(
        position,
        Point.of(host.location()),
        address == null ? RangeMap.NONE : routes.map().get(address));
  }

  private static boolean sharesAny(int[] ases, int[] others) {
    return IntStream.of(ases).anyMatch(as -> IntStream.of(others).anyMatch(other -> other == as));
  }

  /**
   * Returns, for the hosts of these views, the detour to each host by the least RTT in either
   * direction; infinite where there is none.
   */
  private static float[][] detours(Mesh mesh, List<Tracer> all, List<View> views) {
    float[][] rows = new float[all.size()][0];
    for (View view : views) {
      for (Tracer tracer : view.near) {
        rows[tracer.host()] = new float[all.size()];
        Arrays.fill(rows[tracer.host()], Float.POSITIVE_INFINITY);
      }
    }
    mesh.forEachPair(
        (from, to, ms) -> {
          double km = all.get(from).point().kmTo(all.get(to).point());
          if (from != to && !SampleFilter.beatsLight(ms, km)) {
            double detour = ms - Baseline.MS_PER_KM * km;
            float clipped = (float) Math.max(LEAST_DETOUR_MS, Math.min(LONGEST_DETOUR_MS, detour));
            lower(rows[from], to, clipped);
            lower(rows[to], from, clipped);
          }
        });
    return rows;
  }

  private static void lower(float[] row, int host, float detour) {
    if (row.length > 0) {
      row[host] = Math.min(row[host], detour);
    }
  }

  private void add(int mirror, float[] detours, double share) {
    for (int host = 0; host < detours.length; host++) {
      if (Float.isFinite(detours[host])) {
        sums[host][mirror] += (float) (share * detours[host]);
        weights[host][mirror] += (float) share;
      }
    }
  }

  private static double weight(double km) {
    double square = km * km + Baseline.BLUR_KM * Baseline.BLUR_KM;
    return 1 / (square * Math.sqrt(square));
  }

  /** Whether some host has this origin. */
  boolean knows(int origin) {
    return origins.contains(origin);
  }

  /** Returns the mesh as it is seen from a place. From an unknown one it says nothing. */
  View from(@Nullable Point point) {
    return point == null || tracers.all().isEmpty() ? nowhere : new View(point);
  }

  /** The hosts near one place. */
  final class View {
    private final List<Tracer> near;
    private final double[] nearness;
    private final Detours ofStrangers;

    private View(@Nullable Point point) {
      near = point == null ? List.of() : tracers.to(point, HOSTS);
      nearness =
          point == null
              ? new double[0]
              : near.stream().mapToDouble(tracer -> weight(point.kmTo(tracer.point()))).toArray();
      ofStrangers = detours(shares(origin -> false));
    }

    /** Returns the detours of this place's clients that have this origin. */
    Detours detours(int origin) {
      return hasHostOf(origin) ? detours(shares(other -> other == origin)) : ofStrangers;
    }

    boolean hasHostOf(int origin) {
      for (Tracer tracer : near) {
        if (tracer.origin() == origin && origin != RangeMap.NONE) {
          return true;
        }
      }
      return false;
    }

    /** Returns the hosts' weights, which add up to nearly 1 if any host is near. */
    private double[] shares(IntPredicate isOwnOrigin) {
      double[] shares = nearness.clone();
      double total = weight(REACH_KM);
      for (int i = 0; i < shares.length; i++) {
        shares[i] *= isOwnOrigin.test(near.get(i).origin()) ? SAME_AS_WEIGHT : 1;
        total += shares[i];
      }
      for (int i = 0; i < shares.length; i++) {
        shares[i] /= total;
      }
      return shares;
    }

    private Detours detours(double[] shares) {
      Detours detours = new Detours(new float[says.length], new float[says.length]);
      float[] ms = detours.ms();
      float[] heard = detours.say();
      double say = 0;
      for (int i = 0; i < shares.length; i++) {
        float share = (float) shares[i];
        float[] hostSums = sums[near.get(i).host()];
        float[] hostWeights = weights[near.get(i).host()];
        for (int mirror = 0; mirror < ms.length; mirror++) {
          ms[mirror] += share * hostSums[mirror];
          heard[mirror] += share * hostWeights[mirror];
        }
        say += share;
      }
      for (int mirror = 0; mirror < ms.length; mirror++) {
        float scale = (float) (say * says[mirror] / Math.max(heard[mirror], MISSING_PAIRS));
        ms[mirror] *= scale;
        heard[mirror] *= scale;
      }
      return detours;
    }
  }

  /**
   * One client's detour to each mirror.
   *
   * @param say from 0 to 1, how much of what the nearest pairs show is in it
   */
  @SuppressWarnings("ArrayRecordComponent") // made for each cell, and never compared
  record Detours(float[] ms, float[] say) {
    boolean tellsOf(int mirror) {
      return say[mirror] >= TELLING;
    }
  }
}
