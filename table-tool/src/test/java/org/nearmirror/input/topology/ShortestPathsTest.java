package org.nearmirror.input.topology;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.nearmirror.address.Address;
import org.nearmirror.address.Prefix;
import org.nearmirror.file.LineReader;
import org.nearmirror.input.Inputs;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.output.compile.TableCompiler;
import org.nearmirror.rank.DataFiles;
import org.nearmirror.table.Ranking;
import org.nearmirror.table.Table;
import org.nearmirror.testing.Needs;

class ShortestPathsTest {
  private static final int MIRRORS = Integer.getInteger("nearmirror.referenceMirrors", 5);

  @ParameterizedTest
  @EnumSource
  void equalsAPlainSearchOnRandomGraphs(PathMode mode) {
    for (int seed = 0; seed < 30; seed++) {
      Random random = new Random(seed);
      int[] ases = random.ints().distinct().limit(2 + random.nextInt(140)).toArray();
      Links links = new Links();
      PlainSearch reference = new PlainSearch();
      for (int a = 0; a < ases.length; a++) {
        for (int b = 0; b < a; b++) {
          int dice = random.nextInt(ases.length);
          if (dice == 0) {
            links.peers(ases[a], ases[b]);
            reference.link(ases[a], ases[b], 0);
          } else if (dice < 3) {
            links.transit(ases[dice == 1 ? a : b], ases[dice == 1 ? b : a]);
            reference.link(ases[dice == 1 ? a : b], ases[dice == 1 ? b : a], -1);
          }
        }
      }
      ShortestPaths paths = new ShortestPaths(new AsGraph(links), ases, mode);
      List<Map<Integer, Integer>> expected =
          IntStream.of(ases).mapToObj(as -> reference.hopsFrom(as, mode)).toList();
      for (int as : ases) {
        int[] hops = new int[ases.length];
        Arrays.fill(hops, ShortestPaths.UNREACHABLE);
        int[] all = IntStream.range(0, hops.length).toArray();
        paths.lowerTo(as, all, all, hops);
        assertThat(hops)
            .as("seed %d", seed)
            .isEqualTo(
                expected.stream()
                    .mapToInt(from -> from.getOrDefault(as, ShortestPaths.UNREACHABLE))
                    .toArray());
      }
    }
  }

  /** Checks the first address of every route, from files that the test parses for itself. */
  @Test
  void equalsAPlainSearchOnTheFullInternet() {
    List<Path> files =
        Stream.of(
                "as-graph/20240101.as-rel.txt.bz2",
                "prefixes/routeviews-rv2-20240101-1200.pfx2as.gz",
                "prefixes/ip2asn-v6-202312.tsv.gz")
            .map(Needs::data)
            .toList();
    PlainSearch reference = new PlainSearch();
    List<Integer> linked = new ArrayList<>();
    forEachRow(
        files.get(0),
        "\\|",
        row -> {
          reference.link(as(row[0]), as(row[1]), Integer.parseInt(row[2]));
          linked.add(as(row[1]));
        });
    List<Integer> sources =
        new Random(1).ints(MIRRORS, 0, linked.size()).mapToObj(linked::get).toList();
    List<Mirror> mirrors = new ArrayList<>();
    sources.forEach(
        as ->
            mirrors.add(
                MirrorBuilder.labelled("m" + mirrors.size())
                    .set("asn", Integer.toUnsignedString(as))
                    .build()));
    List<Route> routes = new ArrayList<>();
    forEachRow(
        files.get(1),
        "\t",
        row -> {
          Prefix prefix = Prefix.parse(row[0] + "/" + row[1]);
          routes.add(new Route(prefix.first(), prefix.last(), row[2].intern()));
        });
    forEachRow(
        files.get(2),
        "\t",
        row ->
            routes.add(new Route(Address.parse(row[0]), Address.parse(row[1]), row[2].intern())));
    routes.sort(
        Comparator.comparing(Route::first).thenComparing(Route::last, Comparator.reverseOrder()));

    for (PathMode mode : PathMode.values()) {
      List<Map<Integer, Integer>> hops =
          sources.parallelStream().map(as -> reference.hopsFrom(as, mode)).toList();
      DataFiles data = new DataFiles(files, List.of(), List.of(), mode, false);
      checkAll(TableCompiler.compile(mirrors, data, Reporter.silent()).table(), routes, hops);
    }
  }

  private record Route(Address first, Address last, String origin) {
    long width() { // No IPv6 range in the data is narrower than a /64.
      return first.isIpv4() ? last.low() - first.low() : last.high() - first.high();
    }
  }

  /** Sweeps the sorted routes. The narrowest open one that reaches a mirror must answer. */
  private static void checkAll(Table table, List<Route> routes, List<Map<Integer, Integer>> hops) {
    Map<String, SortedMap<Integer, List<Integer>>> tiers =
        new HashMap<>(Map.of("", new TreeMap<>()));
    Map<String, Integer> checked = new HashMap<>();
    Deque<Route> open = new ArrayDeque<>();
    for (int i = 0; i < routes.size(); i++) {
      Route route = routes.get(i);
      if (!tiers.computeIfAbsent(route.origin(), origin -> tiers(origin, hops)).isEmpty()) {
        open.push(route);
      }
      if (i + 1 < routes.size() && routes.get(i + 1).first().equals(route.first())) {
        continue;
      }
      open.removeIf(earlier -> earlier.last().compareTo(route.first()) < 0);
      String origin =
          open.isEmpty()
              ? ""
              : Collections.min(open, Comparator.comparingLong(Route::width)).origin();
      int handle = table.find(route.first());
      if (!Objects.equals(checked.put(origin, handle), handle)) {
        check(table, route.first(), tiers.get(origin));
      }
    }
    assertThat(checked).hasSizeGreaterThan(70_000);
  }

  private static SortedMap<Integer, List<Integer>> tiers(
      String origin, List<Map<Integer, Integer>> hops) {
    List<Integer> ases =
        Stream.of(origin.replace('_', ',').split(",")).map(ShortestPathsTest::as).toList();
    SortedMap<Integer, List<Integer>> tiers = new TreeMap<>();
    for (int i = 0; i < hops.size(); i++) {
      int mirror = i;
      ases.stream()
          .map(hops.get(mirror)::get)
          .filter(Objects::nonNull)
          .min(Integer::compare)
          .ifPresent(
              fewest -> tiers.computeIfAbsent(fewest, unused -> new ArrayList<>()).add(mirror));
    }
    return tiers;
  }

  /** The first tier must be whole, and the ranking may stop after a dozen mirrors. */
  private static void check(
      Table table, Address address, SortedMap<Integer, List<Integer>> expected) {
    Ranking ranking = table.ranking(table.find(address));
    boolean right =
        ranking.mirrors().size()
            >= Math.min(12, expected.values().stream().mapToInt(List::size).sum());
    for (Ranking.Tier tier : ranking.tiers()) {
      right &= expected.getOrDefault(tier.cost(), List.of()).containsAll(tier.mirrors());
    }
    if (!right
        || (!expected.isEmpty()
            && !ranking.tiers().get(0).mirrors().equals(expected.get(expected.firstKey())))) {
      throw new AssertionError(address + " has " + ranking + ", not " + expected);
    }
  }

  private static int as(String text) {
    return Integer.parseUnsignedInt(text);
  }

  private static void forEachRow(Path file, String separator, Consumer<String[]> action) {
    try (LineReader lines = Inputs.lines(file)) {
      for (String line; (line = lines.next()) != null; ) {
        if (!line.startsWith("#")) {
          action.accept(line.split(separator));
        }
      }
    }
  }
}
