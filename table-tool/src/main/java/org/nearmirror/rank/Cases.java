package org.nearmirror.rank;

import java.util.BitSet;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.nearmirror.input.Pairs;
import org.nearmirror.input.geo.Grid;
import org.nearmirror.input.geo.Zones;
import org.nearmirror.mirror.Country;
import org.nearmirror.table.RangeMap;

/** Numbers the classes of addresses that are ranked alike. */
final class Cases {
  /*
   * Nearly every case is a whole zone, and has that zone's number. The rest are where an exception
   * cuts into a zone: a covering route, a measured client, or a mirror's claim. Only those depend on
   * the mirrors, so the millions of ranges of the zones are not walked until the rankings are known.
   */
  private final Zones zones;
  private final BitSet known;
  private final Measurements measurements;
  private final Pairs coversAndClients = new Pairs();
  private final Pairs exceptions = new Pairs();
  private final RangeMap exceptionMap;
  private final Pairs cut = new Pairs();

  /**
   * Finds all cases.
   *
   * @param known the origins that say anything of the way to a mirror
   * @param covers stand in for the other origins
   * @param claims as {@link DeclaredNetworks#map}
   */
  Cases(Zones zones, BitSet known, RangeMap covers, Measurements measurements, RangeMap claims) {
    this.zones = zones;
    this.known = known;
    this.measurements = measurements;
    exceptionMap =
        covers.combine(measurements.map(), coversAndClients::id).combine(claims, exceptions::id);
    RangeMap map = zones.map();
    for (int i = 0; i < exceptionMap.size(); i++) {
      if (exceptionMap.value(i) != RangeMap.NONE) {
        int last = map.rangeOf(exceptionMap.last(i));
        for (int range = map.rangeOf(exceptionMap.first(i)); range <= last; range++) {
          id(map.value(range), exceptionMap.value(i));
        }
      }
    }
  }

  private int id(int zone, int exception) {
    return exception == RangeMap.NONE ? zone : zones.size() + cut.id(zone, exception);
  }

  int size() {
    return zones.size() + cut.size();
  }

  /** Maps each address to the value of its case. The function is asked in address order. */
  RangeMap map(IntUnaryOperator values) {
    return zones
        .map()
        .combine(
            exceptionMap,
            (zone, exception) -> {
              int id = id(zone, exception);
              return id == RangeMap.NONE ? id : values.applyAsInt(id);
            });
  }

  /** Returns all cases, with those of one {@link #cell} in a row. */
  int[] byCell() {
    int[] starts = new int[Grid.CELLS + 2];
    for (int id = 0; id < size(); id++) {
      starts[cell(id) + 2]++;
    }
    for (int i = 1; i < starts.length; i++) {
      starts[i] += starts[i - 1];
    }
    int[] order = new int[size()];
    for (int id = 0; id < order.length; id++) {
      order[starts[cell(id) + 1]++] = id;
    }
    return order;
  }

  private int zone(int id) {
    return id < zones.size() ? id : cut.left(id - zones.size());
  }

  private int exception(int id) {
    return id < zones.size() ? RangeMap.NONE : cut.right(id - zones.size());
  }

  /** Returns its cell, or failing that the home of its origin. */
  int cell(int id) {
    int cell = zones.cell(zone(id));
    return cell != RangeMap.NONE ? cell : zones.home(origin(id));
  }

  int origin(int id) {
    int origin = zones.origin(zone(id));
    return origin == RangeMap.NONE || known.get(origin)
        ? origin
        : coversAndClients.left(exceptions.left(exception(id)));
  }

  @Nullable Country country(int id) {
    return zones.country(zone(id));
  }

  /** Returns the position in {@link Measurements#clients} of the client whose RTTs hold for it. */
  int client(int id) {
    int client = coversAndClients.right(exceptions.left(exception(id)));
    MeasuredClient measured = measurements.client(client);
    return measured != null && measured.holdsIn(cell(id)) ? client : RangeMap.NONE;
  }

  @Nullable MeasuredClient measured(int id) {
    return measurements.client(client(id));
  }

  int claim(int id) {
    return exceptions.right(exception(id));
  }
}
