package org.nearmirror.rank;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Prefix;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.RangeCollector;
import org.nearmirror.input.rtt.RttSamples;
import org.nearmirror.input.rtt.Sample;
import org.nearmirror.table.RangeMap;

/** The measured clients, and which of them holds each address. */
final class Measurements {
  private final List<MeasuredClient> clients = new ArrayList<>();
  private final RangeMap map;

  /** Takes clients in address order, each before those inside it. */
  Measurements(List<SampledClient> sampled, RttSamples samples, Prior prior, RangeMap origins) {
    List<List<Rtt>> all = rtts(sampled, samples, prior, origins);
    RangeCollector ranges = new RangeCollector();
    IntArrayList open = new IntArrayList();
    for (int i = 0; i < sampled.size(); i++) {
      SampledClient client = sampled.get(i);
      while (!open.isEmpty() && !holds(ranges, open.topInt(), client.prefix())) {
        open.popInt();
      }
      MeasuredClient enclosing = open.isEmpty() ? null : clients.get(open.topInt());
      List<Rtt> rtts = SampleFilter.believed(all.get(i), prior.baseline(), enclosing);
      if (!rtts.isEmpty()) {
        open.push(clients.size());
        ranges.add(client.prefix(), clients.size());
        clients.add(
            new MeasuredClient(
                client.cell(),
                origins.get(client.address()),
                voter(client.prefix(), rtts),
                client.isPool(),
                client.isWitness(),
                rtts,
                enclosing));
      }
    }
    map = ranges.build();
  }

  /** Returns each client's RTTs. It goes cell by cell, since a cell's prior is dear. */
  private static List<List<Rtt>> rtts(
      List<SampledClient> sampled, RttSamples samples, Prior prior, RangeMap origins) {
    List<List<Rtt>> all = new ArrayList<>(Collections.nCopies(sampled.size(), List.of()));
    List<Integer> byCell =
        IntStream.range(0, sampled.size())
            .boxed()
            .sorted(Comparator.comparingInt(i -> sampled.get(i).cell()))
            .toList();
    Parallel.map(
        Runs.of(byCell, i -> sampled.get(i).cell()),
        members -> {
          Prior.Place place = prior.in(sampled.get(members.get(0)).cell());
          Int2ObjectMap<Costs> byOrigin = new Int2ObjectOpenHashMap<>();
          for (int i : members) {
            SampledClient client = sampled.get(i);
            double[] expected =
                byOrigin.computeIfAbsent(origins.get(client.address()), place::costs).values();
            List<Sample> kept = SampleFilter.plausible(client.samples(samples), place.km);
            all.set(
                i,
                Timing.of(kept, samples.dates()).stream()
                    .map(it -> new Rtt(it, place.km[it.mirror()], expected[it.mirror()]))
                    .toList());
          }
          return members;
        });
    return all;
  }

  /** Anyone can get thousands of IPv6 networks, so those that report have one vote for a /32. */
  private long voter(Prefix prefix, List<Rtt> rtts) {
    boolean isCheap = !prefix.isIpv4() && rtts.stream().anyMatch(Rtt::isReported);
    return isCheap ? prefix.first().high() >>> 32 : ~clients.size();
  }

  private static boolean holds(RangeCollector ranges, int earlier, Prefix prefix) {
    return ranges.last(earlier).compareTo(prefix.first()) >= 0
        && ranges.first(earlier).isIpv4() == prefix.isIpv4();
  }

  /** Returns them in address order. */
  List<MeasuredClient> clients() {
    return clients;
  }

  /** Returns the one at a position in {@link #clients}; null for {@link RangeMap#NONE}. */
  @Nullable MeasuredClient client(int position) {
    return position == RangeMap.NONE ? null : clients.get(position);
  }

  /** Maps each address to the narrowest client that holds it, by position in {@link #clients}. */
  RangeMap map() {
    return map;
  }
}
