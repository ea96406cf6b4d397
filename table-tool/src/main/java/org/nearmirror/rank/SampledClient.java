package org.nearmirror.rank;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.nearmirror.address.Address;
import org.nearmirror.address.Prefix;
import org.nearmirror.input.geo.Zones;
import org.nearmirror.input.rtt.RttSamples;
import org.nearmirror.input.rtt.Sample;
import org.nearmirror.table.RangeMap;

/**
 * A prefix or address that has samples.
 *
 * @param address the address that stands for it, in geolocation and routing
 * @param cell where that address is
 * @param members the clients of the files whose samples are its own
 * @param isPool whether it is the network round single addresses, which holds only in their cell
 * @param isWitness whether it speaks for its neighbours; false if it only repeats narrower clients
 */
record SampledClient(
    Prefix prefix,
    Address address,
    int cell,
    List<Prefix> members,
    boolean isPool,
    boolean isWitness) {
  private static final int IPV4_POOL = 24;
  private static final int IPV6_POOL = 48;

  /**
   * Returns the clients, each before those inside it. Single addresses, as a log has them, are
   * pooled by network. One that has measured several mirrors is also a client of its own.
   */
  static List<SampledClient> of(RttSamples samples, Zones zones) {
    Map<Prefix, SampledClient> clients = new TreeMap<>();
    for (Prefix prefix : samples.clients()) {
      Address address = locatedAddress(prefix, zones);
      int cell = zones.cellAt(address);
      boolean standsAlone = prefix.bits() < 128 || hasSeveralMirrors(samples.of(prefix));
      if (standsAlone) {
        clients.put(prefix, new SampledClient(prefix, address, cell, listOf(prefix), false, true));
      }
      if (prefix.bits() == 128) {
        Prefix network = Prefix.of(address, address.isIpv4() ? IPV4_POOL : IPV6_POOL);
        clients.merge(
            network,
            new SampledClient(network, address, cell, listOf(prefix), true, !standsAlone),
            SampledClient::absorb);
      }
    }
    return List.copyOf(clients.values());
  }

  /** Returns its samples that are not too old, in a new list. */
  List<Sample> samples(RttSamples all) {
    List<Sample> samples = new ArrayList<>();
    members.forEach(member -> samples.addAll(all.of(member)));
    samples.removeIf(sample -> !all.dates().keeps(sample));
    return samples;
  }

  private static boolean hasSeveralMirrors(List<Sample> samples) {
    return samples.stream().anyMatch(sample -> sample.mirror() != samples.get(0).mirror());
  }

  private static List<Prefix> listOf(Prefix prefix) {
    return new ArrayList<>(List.of(prefix));
  }

  private SampledClient absorb(SampledClient other) {
    members.addAll(other.members);
    return new SampledClient(prefix, address, cell, members, isPool, isWitness || other.isWitness);
  }

  /** Returns the prefix's first address that has a place, or if none has, its first. */
  private static Address locatedAddress(Prefix prefix, Zones zones) {
    RangeMap map = zones.map();
    int range = map.rangeOf(prefix.first());
    Address address = prefix.first();
    while (zones.cell(map.value(range)) == RangeMap.NONE) {
      if (++range == map.size() || !prefix.contains(map.first(range))) {
        return prefix.first();
      }
      address = map.first(range);
    }
    return address;
  }
}
