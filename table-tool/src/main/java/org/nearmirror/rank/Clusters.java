package org.nearmirror.rank;

import org.nearmirror.input.Pairs;
import org.nearmirror.table.RangeMap;

/** Numbers the classes of clients that share a cell, an origin and their measurements. */
final class Clusters {
  private final Pairs places = new Pairs();
  private final Pairs clusters = new Pairs();
  private final RangeMap map;

  Clusters(Cases cases) {
    map =
        cases.map(id -> clusters.id(places.id(cases.cell(id), cases.origin(id)), cases.client(id)));
  }

  /** Maps each address of which anything is known to its cluster. */
  RangeMap map() {
    return map;
  }

  int size() {
    return clusters.size();
  }

  int cell(int cluster) {
    return places.left(clusters.left(cluster));
  }

  int origin(int cluster) {
    return places.right(clusters.left(cluster));
  }

  int client(int cluster) {
    return clusters.right(cluster);
  }
}
