package org.nearmirror.rank;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.geo.Grid;
import org.nearmirror.input.geo.Point;
import org.nearmirror.input.geo.Zones;
import org.nearmirror.input.rtt.RttSamples;
import org.nearmirror.input.rtt.Sample;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.RangeMap;

/** Finds the places of mirrors, where the list does not state them. */
final class Whereabouts {
  /** A client that is this close to a mirror shows roughly where the mirror is. */
  private static final double NEXT_DOOR_MS = 30;

  private static final int ENOUGH_CLIENTS = 10;

  private final Zones zones;
  private final Routes routes;

  Whereabouts(Zones zones, Routes routes) {
    this.zones = zones;
    this.routes = routes;
  }

  /**
   * Returns each mirror's place: the one that it lists, or else that of its addresses, that of the
   * client with the shortest RTT to it, or its AS's home. Null where none of these is known.
   * Reports play no part, or a few liars could move a mirror for everybody.
   */
  List<@Nullable Point> of(
      List<Mirror> mirrors, List<SampledClient> clients, RttSamples samples, Reporter reporter) {
    List<List<Ping>> pings =
        Stream.<List<Ping>>generate(ArrayList::new).limit(mirrors.size()).toList();
    for (SampledClient client : clients) {
      List<Sample> own = client.samples(samples);
      own.removeIf(Sample::isReported);
      if (!own.isEmpty() && client.cell() != RangeMap.NONE && client.isWitness()) {
        Point point = Grid.point(client.cell());
        for (Timing timing : Timing.of(own, samples.dates())) {
          pings.get(timing.mirror()).add(new Ping(point, timing.ms()));
        }
      }
    }
    List<@Nullable Point> places = new ArrayList<>();
    for (int i = 0; i < mirrors.size(); i++) {
      Point place = stated(mirrors.get(i));
      if (place == null) {
        place = inferred(mirrors.get(i), pings.get(i));
      }
      if (place != null && isRefuted(place, pings.get(i))) {
        reporter.warn(
            "many RTTs to mirror "
                + InputException.quote(mirrors.get(i).id())
                + " are faster than light, so its place is not used; correct its location, unless it is anycast");
        place = null;
      }
      places.add(place);
    }
    return places;
  }

  private record Ping(Point from, double ms) {}

  private @Nullable Point stated(Mirror mirror) {
    if (mirror.location() != null) {
      return Point.of(mirror.location());
    }
    return firstPoint(mirror.addresses().stream().mapToInt(zones::cellAt));
  }

  private @Nullable Point inferred(Mirror mirror, List<Ping> pings) {
    Optional<Ping> shortest =
        pings.stream()
            .filter(ping -> ping.ms() < NEXT_DOOR_MS)
            .sorted(Comparator.comparingDouble(Ping::ms))
            .limit(3)
            .filter(ping -> !isRefuted(ping.from(), pings))
            .findFirst();
    if (shortest.isPresent()) {
      return shortest.get().from();
    }
    IntStream routed = mirror.addresses().stream().mapToInt(routes.map()::get);
    IntStream listed = mirror.asns().stream().mapToInt(as -> routes.originOf(as.intValue()));
    return firstPoint(IntStream.concat(routed, listed).map(zones::home));
  }

  private static @Nullable Point firstPoint(IntStream cells) {
    return cells
        .filter(cell -> cell != RangeMap.NONE)
        .mapToObj(Grid::point)
        .findFirst()
        .orElse(null);
  }

  private static boolean isRefuted(Point place, List<Ping> pings) {
    long impossible =
        pings.stream()
            .filter(ping -> SampleFilter.beatsLight(ping.ms(), place.kmTo(ping.from())))
            .count();
    return pings.size() >= ENOUGH_CLIENTS && 3 * impossible > pings.size();
  }
}
