package org.nearmirror.input.topology;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nearmirror.address.Address;
import org.nearmirror.input.DigestReader;
import org.nearmirror.input.DigestWriter;
import org.nearmirror.input.Interner;
import org.nearmirror.input.RangeCollector;
import org.nearmirror.table.RangeMap;

/**
 * Each routed prefix or range with its <em>origin</em>: a number from 0 that stands for the set of
 * ASes that originate it. Immutable.
 */
public final class Routes {
  private final int[][] origins;
  private final RangeCollector routes;
  private final RangeMap map;

  /** Where both name the very same prefix, what was observed in BGP replaces what is registered. */
  public Routes(Announcements registered, Announcements observed) {
    Interner sets = new Interner();
    RangeCollector weak = registered.origins.distinct(sets::id);
    RangeCollector strong = observed.origins.distinct(sets::id);
    origins = IntStream.range(0, sets.size()).mapToObj(sets::members).toArray(int[][]::new);
    routes =
        weak.size() == 0
            ? strong
            : weak.addAll(strong).distinct(both -> both.getInt(both.size() - 1));
    map = routes.build();
  }

  /** Reads what {@link #writeTo} wrote. */
  public Routes(DigestReader in) {
    int[] ends = in.getInts();
    int[] ases = in.getInts();
    origins = new int[ends.length][];
    for (int i = 0, from = 0; i < ends.length; from = ends[i++]) {
      origins[i] = Arrays.copyOfRange(ases, from, Math.min(ends[i], ases.length));
    }
    routes = new RangeCollector(in);
    map = in.getMap();
  }

  public void writeTo(DigestWriter out) {
    int[] ends = Stream.of(origins).mapToInt(ases -> ases.length).toArray();
    Arrays.parallelPrefix(ends, Integer::sum);
    out.putInts(ends).putInts(Stream.of(origins).flatMapToInt(IntStream::of).toArray());
    routes.writeTo(out);
    out.putMap(map);
  }

  public int size() {
    return routes.size();
  }

  public Address first(int route) {
    return routes.first(route);
  }

  public int origin(int route) {
    return routes.value(route);
  }

  /** Returns the number of distinct origins. */
  public int origins() {
    return origins.length;
  }

  /** Returns an origin's ASes; none for {@link RangeMap#NONE}. The array is not to be changed. */
  public int[] ases(int origin) {
    return origin == RangeMap.NONE ? new int[0] : origins[origin];
  }

  /** Returns the origin that is this AS alone, or {@link RangeMap#NONE}. */
  public int originOf(int as) {
    return IntStream.range(0, origins.length)
        .filter(origin -> origins[origin].length == 1 && origins[origin][0] == as)
        .findFirst()
        .orElse(RangeMap.NONE);
  }

  /** Maps each address to the origin of its most specific route. */
  public RangeMap map() {
    return map;
  }

  /**
   * Maps each address to the AS of its most specific route; to the lowest, where it has several.
   */
  public RangeMap asMap() {
    int[] lowest = new int[origins()];
    Arrays.fill(lowest, -1);
    for (int origin = 0; origin < lowest.length; origin++) {
      for (int as : origins[origin]) {
        lowest[origin] = Integer.compareUnsigned(as, lowest[origin]) < 0 ? as : lowest[origin];
      }
    }
    return map.map(origin -> lowest[origin]);
  }

  /**
   * Maps the addresses whose most specific route has an unwanted origin to the origin of the most
   * specific wanted route around them. All other addresses have {@link RangeMap#NONE}.
   */
  public RangeMap covers(BitSet wanted) {
    // Mostly few origins are unwanted, so only the routes that reach into their holes are sorted
    // again.
    RangeMap holes = map.map(origin -> wanted.get(origin) ? RangeMap.NONE : 0);
    RangeCollector covering = routes.touching(holes, wanted);
    return covering.build().combine(holes, (cover, hole) -> hole == RangeMap.NONE ? hole : cover);
  }
}
