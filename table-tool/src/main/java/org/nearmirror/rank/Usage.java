package org.nearmirror.rank;

import java.util.ArrayList;
import java.util.List;
import org.nearmirror.address.Address;
import org.nearmirror.input.AddressCount;
import org.nearmirror.table.RangeMap;

/** How much of the address space has one ranking. */
public final class Usage {
  /**
   * Geolocation also places the IPv6 space that nobody has been given, which is nearly all of it.
   * So no range counts for more than the /32 that a provider gets.
   */
  private static final double MOST_IPV6 = 0x1p96;

  private final int id;
  private int ranges;
  private double ipv4;
  private double ipv6;

  private Usage(int id) {
    this.id = id;
  }

  /** Returns that of each value of a map, all of which are below {@code ids}, in address order. */
  static List<Usage> of(RangeMap map, int ids) {
    Usage[] byId = new Usage[ids];
    List<Usage> all = new ArrayList<>();
    for (int range = 0; range < map.size(); range++) {
      int id = map.value(range);
      if (id != RangeMap.NONE) {
        if (byId[id] == null) {
          byId[id] = new Usage(id);
          all.add(byId[id]);
        }
        byId[id].add(map.first(range), map.last(range));
      }
    }
    return all;
  }

  private void add(Address first, Address last) {
    ranges++;
    if (first.isIpv4()) {
      ipv4 += AddressCount.between(first, last);
    } else {
      ipv6 += Math.min(MOST_IPV6, AddressCount.between(first, last));
    }
  }

  /** Returns the ranking's id. */
  public int id() {
    return id;
  }

  public int ranges() {
    return ranges;
  }

  public double ipv4() {
    return ipv4;
  }

  public double ipv6() {
    return ipv6;
  }
}
