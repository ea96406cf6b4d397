package org.nearmirror.rank;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.input.routing.Routing;
import org.nearmirror.input.topology.PathMode;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.input.topology.ShortestPaths;
import org.nearmirror.mirror.Mirror;

/** The AS hops from each mirror to each origin: the fewest, where either has several ASes. */
final class Hops {
  static final int UNREACHABLE = ShortestPaths.UNREACHABLE;

  private final Routing routing;
  private final int[] sources;

  /** For each mirror, its ASes as positions in {@link #sources}. */
  private final int[][] mirrorSources;

  /** The same as two columns, of mirrors and of their sources, which are quicker to go through. */
  private final int[] pairMirrors;

  private final int[] pairSources;

  private final ShortestPaths paths;
  private final BitSet reached = new BitSet();

  Hops(List<Mirror> mirrors, Routing routing, PathMode mode) {
    this.routing = routing;
    List<int[]> ases = mirrors.stream().map(mirror -> ases(mirror, routing.routes())).toList();
    sources = ases.stream().flatMapToInt(IntStream::of).distinct().sorted().toArray();
    mirrorSources =
        ases.stream()
            .map(own -> IntStream.of(own).map(as -> Arrays.binarySearch(sources, as)).toArray())
            .toArray(int[][]::new);
    pairSources = Stream.of(mirrorSources).flatMapToInt(IntStream::of).toArray();
    pairMirrors =
        IntStream.range(0, mirrors.size())
            .flatMap(mirror -> IntStream.of(mirrorSources[mirror]).map(source -> mirror))
            .toArray();
    paths = new ShortestPaths(routing.graph(), sources, mode);
    int[] publicSources =
        IntStream.range(0, mirrors.size())
            .filter(mirror -> !mirrors.get(mirror).isPrivate())
            .flatMap(mirror -> IntStream.of(mirrorSources[mirror]))
            .toArray();
    for (int origin = 0; origin < routing.routes().origins(); origin++) {
      reached.set(origin, anyReaches(publicSources, routing.routes().ases(origin)));
    }
  }

  private boolean anyReaches(int[] from, int[] ases) {
    for (int as : ases) {
      for (int source : from) {
        if (paths.reaches(source, as)) {
          return true;
        }
      }
    }
    return false;
  }

  private static int[] ases(Mirror mirror, Routes routes) {
    IntStream routed =
        mirror.addresses().stream()
            .flatMapToInt(address -> IntStream.of(routes.ases(routes.map().get(address))));
    return IntStream.concat(mirror.asns().stream().mapToInt(Long::intValue), routed)
        .distinct()
        .toArray();
  }

  /** Returns a mirror's ASes: those that it lists, and those that originate its addresses. */
  int[] asesOf(int mirror) {
    return IntStream.of(mirrorSources[mirror]).map(source -> sources[source]).toArray();
  }

  /** Whether a path leads from some public mirror to this origin. */
  boolean reaches(int origin) {
    return reached.get(origin);
  }

  /** Returns each mirror's hops to an origin; for {@link RangeMap#NONE}, all are unreachable. */
  int[] to(int origin) {
    return to(origin, new int[mirrorSources.length]);
  }

  /** As {@link #to(int)}, in an array that is given. */
  int[] to(int origin, int[] hops) {
    Arrays.fill(hops, UNREACHABLE);
    for (int as : routing.routes().ases(origin)) {
      paths.lowerTo(as, pairSources, pairMirrors, hops);
    }
    return hops;
  }

  /** Returns why a mirror has no place in the graph, with the cure; null if it has one. */
  @Nullable String whyUnplaced(int mirror) {
    int[] ases = asesOf(mirror);
    if (ases.length == 0) {
      return "its AS is not known; give it an asn, or an address that has a route";
    }
    return IntStream.of(ases).anyMatch(routing.graph()::hasWayOut)
        ? null
        : "no link leaves AS"
            + Integer.toUnsignedString(ases[0])
            + "; check that number, or add AS relationships or a BGP dump to --routing";
  }
}
