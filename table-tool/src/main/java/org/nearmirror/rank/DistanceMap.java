package org.nearmirror.rank;

import static java.util.stream.Collectors.groupingBy;

import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.doubles.DoubleList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.geo.Point;
import org.nearmirror.input.rtt.RttSamples;
import org.nearmirror.rank.Witnesses.Crowd;
import org.nearmirror.rank.Witnesses.Witness;
import org.nearmirror.table.RangeMap;

/**
 * The distance map of Cronin and others, "Constrained Mirror Placement on the Internet" (2002): a
 * few measured clients stand in for the rest. Here they tell by how much the {@link Prior} errs
 * around them, and in their AS.
 */
final class DistanceMap {
  /*
   * The correction is a weighted mean of errors, in which a cell at distance d weighs 1/d². Two
   * more witnesses keep it sober where data is thin: the mirror's usual error, as if seen from
   * REACH_KM away, and no error at all, seen from the mirror's own door. A mean suits the aim, which
   * is the least expected RTT, but one wild value would sway it. So only credible clients are heard
   * (Witnesses), a cell speaks by its median (Votes), and a value that rests on one network is
   * clipped to the span of its neighbours' values (Neighbourhood).
   */
  private static final int CELLS = 16;
  private static final double REACH_KM = 1_500;

  /**
   * A witness in the client's AS shares its routes, so it is heard again as if half as far away.
   */
  private static final double SAME_AS_WEIGHT = 4;

  /** With no place to check them against, reports speak for an AS only if so many are there. */
  private static final int QUORUM = 3;

  private final Nearest<Neighbourhood> neighbourhoods;
  private final double[] usualErrors;
  private final Map<Integer, Nearest<Neighbourhood>> byOrigin = new HashMap<>();
  private final Map<Integer, List<Votes>> rttsByOrigin = new HashMap<>();

  /** Takes clients in address order. */
  static DistanceMap of(List<MeasuredClient> measured, Baseline baseline) {
    List<MeasuredClient> located =
        measured.stream()
            .filter(client -> client.isWitness() && client.isLocated())
            .sorted(Comparator.comparingInt(MeasuredClient::cell))
            .toList();
    // Where a whole region is late to some mirrors, the prior alone would take that for last miles
    // and lies. So a rough map comes first, and the clients are then held against that.
    DistanceMap rough =
        new DistanceMap(
            cells(Witnesses.among(located, point -> Rtt::expected)), baseline.mirrors());
    List<Crowd> crowds = Witnesses.among(located, point -> rough.estimates(point, baseline));
    Nearest<Neighbourhood> unchecked = cells(crowds);
    DistanceMap map = new DistanceMap(unchecked, baseline.mirrors());
    map.splitByOrigin(crowds, unchecked);
    map.poolByOrigin(crowds, measured);
    return map;
  }

  private static Nearest<Neighbourhood> cells(List<Crowd> crowds) {
    return new Nearest<>(
        Parallel.map(crowds, crowd -> Neighbourhood.of(crowd.point(), crowd.members())),
        Neighbourhood::point);
  }

  private DistanceMap(Nearest<Neighbourhood> unchecked, int mirrors) {
    neighbourhoods =
        new Nearest<>(
            Parallel.map(unchecked.all(), it -> it.checkedBy(unchecked.to(it.point(), CELLS)))
                .stream()
                .filter(it -> !it.errors().isEmpty())
                .toList(),
            Neighbourhood::point);
    usualErrors = usualErrors(mirrors);
  }

  /** Makes the neighbourhoods of each origin. */
  private void splitByOrigin(List<Crowd> crowds, Nearest<Neighbourhood> unchecked) {
    Map<Integer, List<Neighbourhood>> all = new HashMap<>();
    for (Map<Integer, Neighbourhood> cell : Parallel.map(crowds, it -> byOrigin(it, unchecked))) {
      cell.forEach(
          (origin, it) -> all.computeIfAbsent(origin, unused -> new ArrayList<>()).add(it));
    }
    all.forEach((origin, own) -> byOrigin.put(origin, new Nearest<>(own, Neighbourhood::point)));
  }

  private static Map<Integer, Neighbourhood> byOrigin(Crowd crowd, Nearest<Neighbourhood> all) {
    List<Neighbourhood> neighbours = all.to(crowd.point(), CELLS);
    Map<Integer, Neighbourhood> byOrigin = new HashMap<>();
    byOrigin(crowd.members().stream())
        .forEach(
            (origin, members) ->
                byOrigin.put(
                    origin, Neighbourhood.of(crowd.point(), members).checkedBy(neighbours)));
    byOrigin.values().removeIf(it -> it.errors().isEmpty());
    return byOrigin;
  }

  private static Map<Integer, List<Witness>> byOrigin(Stream<Witness> witnesses) {
    return witnesses
        .filter(witness -> witness.client().origin() != RangeMap.NONE)
        .collect(groupingBy(witness -> witness.client().origin()));
  }

  /** Pools the witnesses of each origin wherever they are, with the clients that have no place. */
  private void poolByOrigin(List<Crowd> crowds, List<MeasuredClient> measured) {
    Stream<Witness> placeless =
        measured.stream()
            .filter(client -> client.isWitness() && !client.isLocated())
            .filter(
                client ->
                    !client.isMisplaced() || client.rtts().stream().noneMatch(Rtt::isReported))
            .map(client -> new Witness(client, new Fit(0, 0)));
    Stream<Witness> all =
        Stream.concat(crowds.stream().flatMap(it -> it.members().stream()), placeless);
    List<List<Witness>> origins = List.copyOf(byOrigin(all).values());
    List<List<Votes>> pools = Parallel.map(origins, DistanceMap::pool);
    for (int i = 0; i < pools.size(); i++) {
      if (!pools.get(i).isEmpty()) {
        rttsByOrigin.put(origins.get(i).get(0).client().origin(), pools.get(i));
      }
    }
  }

  private static List<Votes> pool(List<Witness> members) {
    members.sort(Comparator.comparingLong(member -> member.client().voter()));
    return Votes.count(members, (member, rtt) -> rtt.ms()).stream()
        .filter(votes -> votes.ownSamples() > 0 || votes.voters() >= QUORUM)
        .toList();
  }

  private ToDoubleFunction<Rtt> estimates(Point point, Baseline baseline) {
    Correction correction = around(point, baseline.km(point));
    return rtt -> rtt.expected() + correction.error(rtt.mirror());
  }

  /** Whether no client is a witness, so that it corrects nothing. */
  boolean isEmpty() {
    return neighbourhoods.all().isEmpty() && rttsByOrigin.isEmpty() && byOrigin.isEmpty();
  }

  /** Whether the clients with this origin have RTTs to go by. */
  boolean knows(int origin) {
    return rttsByOrigin.containsKey(origin) || byOrigin.containsKey(origin);
  }

  /** Returns the median RTTs of an origin's clients. */
  List<Votes> rttsOf(int origin) {
    return rttsByOrigin.getOrDefault(origin, List.of());
  }

  /** Returns what witnesses say of a place, whose distance to each mirror is given. */
  Correction around(Point point, double[] km) {
    Correction correction = new Correction(km.length);
    correction.addLastMile(0, weight(REACH_KM));
    for (int mirror = 0; mirror < km.length; mirror++) {
      correction.assume(mirror, isWellMeasured(mirror) ? usualErrors[mirror] : 0, weight(REACH_KM));
      if (!Double.isNaN(km[mirror])) {
        correction.assume(mirror, 0, weight(km[mirror]));
      }
    }
    hear(correction, neighbourhoods, point, 1);
    return correction;
  }

  /** Adds what the witnesses with the client's own origin say. The prior is the client's. */
  Correction withinAs(Correction around, Point point, int origin, double[] prior) {
    if (!knows(origin)) {
      return around;
    }
    Nearest<Neighbourhood> located = byOrigin.get(origin);
    Correction correction = around.copy();
    if (located != null) {
      hear(correction, located, point, SAME_AS_WEIGHT);
    } else {
      for (Votes rtt : rttsOf(origin)) {
        correction.witness(
            rtt.mirror(),
            rtt.value() - prior[rtt.mirror()],
            SAME_AS_WEIGHT * weight(Baseline.SAME_AS_KM));
      }
    }
    return correction;
  }

  /** Whether witnesses close enough to matter have measured this mirror. */
  static boolean isWitnessed(Correction correction, int mirror) {
    return correction.witnessWeight(mirror) >= weight(REACH_KM);
  }

  /** Whether so many neighbourhoods have measured this mirror that its usual error is known. */
  boolean isWellMeasured(int mirror) {
    return !Double.isNaN(usualErrors[mirror]);
  }

  private static void hear(
      Correction correction, Nearest<Neighbourhood> neighbourhoods, Point point, double trust) {
    for (Neighbourhood neighbourhood : neighbourhoods.to(point, CELLS)) {
      double weight = trust * weight(point.kmTo(neighbourhood.point()));
      correction.addLastMile(neighbourhood.lastMile(), weight);
      for (Votes error : neighbourhood.errors()) {
        correction.witness(error.mirror(), error.value(), weight * error.weight());
      }
    }
  }

  static double weight(double km) {
    return 1 / (km * km + Baseline.BLUR_KM * Baseline.BLUR_KM);
  }

  /**
   * Returns each mirror's median error over all neighbourhoods, or NaN if too few have measured it.
   */
  private double[] usualErrors(int mirrors) {
    List<DoubleList> errors =
        Stream.<DoubleList>generate(DoubleArrayList::new).limit(mirrors).toList();
    for (Neighbourhood neighbourhood : neighbourhoods.all()) {
      neighbourhood.errors().forEach(error -> errors.get(error.mirror()).add(error.value()));
    }
    return errors.stream()
        .mapToDouble(all -> all.size() < CELLS ? Double.NaN : RttSamples.median(all))
        .toArray();
  }
}
