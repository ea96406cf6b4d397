package org.nearmirror.page;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.map.DotMap;
import org.nearmirror.map.Frame;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.request.Client;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Mirrors;
import org.nearmirror.select.Visit;
import org.nearmirror.table.Table;

/** The places where a table knows of clients, which draw the land of maps. */
final class Land {
  private static final int SEA = -1;

  /** It has, for each dot of the whole, the handle of a client there. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Survey(List<Location> places, Frame whole, int[] handles) {}

  private final Mirrors mirrors;
  private @Nullable Survey survey;

  Land(Mirrors mirrors) {
    this.mirrors = mirrors;
  }

  /** Made for the first map, which spares the server's start. */
  private synchronized Survey survey() {
    if (survey == null) {
      survey = survey(mirrors);
    }
    return survey;
  }

  private static Survey survey(Mirrors mirrors) {
    Table table = mirrors.table();
    List<Location> places = new ArrayList<>();
    int[] located = table.places();
    Arrays.stream(located)
        .forEach(place -> places.add(Objects.requireNonNull(table.location(place))));
    Frame whole =
        Frame.around(
            Stream.concat(
                    places.stream(),
                    mirrors.list().stream()
                        .filter(mirror -> !mirror.isPrivate())
                        .map(Mirror::location)
                        .filter(Objects::nonNull))
                .toList());
    int[] handles = new int[whole.dots()];
    Arrays.fill(handles, SEA);
    for (int i = 0; i < located.length; i++) {
      int dot = whole.dot(places.get(i));
      if (dot >= 0 && (handles[dot] == SEA || table.tierCount(handles[dot]) == 0)) {
        handles[dot] = located[i];
      }
    }
    return new Survey(places, whole, handles);
  }

  boolean isEmpty() {
    return survey().places().isEmpty();
  }

  /** Returns all the land, in no colour. */
  DotMap whole() {
    return in(survey().whole());
  }

  DotMap in(Frame frame) {
    DotMap map = new DotMap(frame);
    survey().places().forEach(place -> map.land(frame.dot(place), DotMap.NOBODY));
    return map;
  }

  /** Returns all the land, each dot owned by the mirror that such a visit from there would get. */
  DotMap served(Mirrors mirrors, Visit visit) {
    int[] handles = survey().handles();
    DotMap map = new DotMap(survey().whole());
    for (int dot = 0; dot < handles.length; dot++) {
      if (handles[dot] != SEA) {
        // The address only picks among equally good mirrors, which so share the dots.
        Client client = new Client(Address.ipv4(dot << 8), visit.client().secure(), false);
        Destination best =
            mirrors.candidates(visit.from(client, handles[dot]).with(Visit.Purpose.CHECK)).next();
        map.land(dot, best == null ? DotMap.NOBODY : best.index());
      }
    }
    return map;
  }
}
