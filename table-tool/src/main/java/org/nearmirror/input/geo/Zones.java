package org.nearmirror.input.geo;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.input.DigestReader;
import org.nearmirror.input.DigestWriter;
import org.nearmirror.input.Pairs;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.mirror.Country;
import org.nearmirror.table.CountryNumbers;
import org.nearmirror.table.RangeMap;

/**
 * All addresses, in <em>zones</em> that share a cell of the {@link Grid}, a country and the origin
 * of their route. Zones are numbered from 0, and do not depend on any mirror. Each of their parts
 * is {@link RangeMap#NONE} where it is not known, and so is the zone where none is. Immutable.
 */
public final class Zones {
  /** The mean of an AS's places is this long if they lie within about 1,300 km of it. */
  private static final double COMPACT = 0.98;

  private final RangeMap map;

  // By zone.
  private final int[] spots;
  private final int[] origins;

  /** By route, the cell of its first address. */
  private final int[] routeCells;

  /** By origin. */
  private final int[] homes;

  private Zones(RangeMap map, Pairs zones, int[] routeCells, int[] homes) {
    this.map = map;
    origins = IntStream.range(0, zones.size()).map(zones::left).toArray();
    spots = IntStream.range(0, zones.size()).map(zones::right).toArray();
    this.routeCells = routeCells;
    this.homes = homes;
  }

  /** Reads what {@link #writeTo} wrote. */
  Zones(DigestReader in) {
    map = in.getMap();
    origins = in.getInts();
    spots = in.getInts();
    routeCells = in.getInts();
    homes = in.getInts();
  }

  void writeTo(DigestWriter out) {
    out.putMap(map).putInts(origins).putInts(spots).putInts(routeCells).putInts(homes);
  }

  /** Returns the zones of a map to {@link Spots}, with no routes. */
  static Zones of(RangeMap spots) {
    Pairs zones = new Pairs();
    return new Zones(
        spots.map(spot -> zones.id(RangeMap.NONE, spot)), zones, new int[0], new int[0]);
  }

  /** Returns the zones of the same places with these routes, in place of any that they had. */
  Zones with(Routes routes) {
    Pairs zones = new Pairs();
    RangeMap split = routes.map().combine(map, (origin, zone) -> zones.id(origin, spot(zone)));
    int[] cells = IntStream.range(0, routes.size()).map(i -> cellAt(routes.first(i))).toArray();
    return new Zones(split, zones, cells, homes(routes, cells));
  }

  private static int[] homes(Routes routes, int[] cells) {
    Point[] sums = new Point[routes.origins()];
    Arrays.fill(sums, new Point(0, 0, 0));
    int[] counts = new int[sums.length];
    Int2ObjectMap<Point> points = new Int2ObjectOpenHashMap<>();
    for (int route = 0; route < cells.length; route++) {
      if (cells[route] != RangeMap.NONE) {
        int origin = routes.origin(route);
        sums[origin] = sums[origin].plus(points.computeIfAbsent(cells[route], Grid::point), 1);
        counts[origin]++;
      }
    }
    int[] homes = new int[sums.length];
    Arrays.setAll(
        homes,
        i ->
            sums[i].length() > COMPACT * counts[i] ? Grid.cell(sums[i].location()) : RangeMap.NONE);
    return homes;
  }

  /** Maps each address to its zone. */
  public RangeMap map() {
    return map;
  }

  public int size() {
    return spots.length;
  }

  private int spot(int zone) {
    return zone == RangeMap.NONE ? RangeMap.NONE : spots[zone];
  }

  public int cell(int zone) {
    return Spots.cell(spot(zone));
  }

  public @Nullable Country country(int zone) {
    return CountryNumbers.country(Spots.country(spot(zone)));
  }

  public int origin(int zone) {
    return zone == RangeMap.NONE ? RangeMap.NONE : origins[zone];
  }

  public int cellAt(Address address) {
    return cell(map.get(address));
  }

  /** Returns the cell of a route's first address. */
  public int cellOfRoute(int route) {
    return routeCells[route];
  }

  /** Returns the cell amid an origin's located routes, unless those are spread over continents. */
  public int home(int origin) {
    return origin == RangeMap.NONE ? RangeMap.NONE : homes[origin];
  }
}
