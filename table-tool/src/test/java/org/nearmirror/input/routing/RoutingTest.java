package org.nearmirror.input.routing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.address.Address;
import org.nearmirror.input.geo.MmdbWriter;
import org.nearmirror.input.topology.Announcements;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.output.compile.Workbench;
import org.nearmirror.table.RangeMap;
import org.nearmirror.tool.ToolRun;

class RoutingTest {
  @TempDir Path folder;

  private Workbench bench(String... files) {
    Workbench bench = new Workbench(folder).mirrors("a asn = 1", "b asn = 4242420000");
    Stream.of(files).forEach(text -> bench.with("--routing", text));
    return bench;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "192.0.2.0\t24\t2",
        "192.0.2.0\t24\t209_3356,2",
        "; IP-ASN32-DAT file\n192.0.2.0/24\t2",
        "192.0.2.0/24\t{7,2}",
        "192.0.1.7\t192.0.2.9\t2\tUS\tExample, Inc.\n192.0.2.10\t192.0.2.20\t0\tNone\tNot routed",
        "192.0.2.0,192.0.2.255,2,\"Example, Inc.\"",
        "3221225984,3221226239,2,Example",
        "network,autonomous_system_number,autonomous_system_organization\n192.0.2.0/24,2,1 Telecom",
        "network,country,country_code,continent,continent_code,asn\n10.0.0.0/8,Peru,PE,,SA,\n192.0.2.0/24,\"Korea, South\",KR,Asia,AS,AS2",
        "Network, March\n\nAS Number;Start IP;End IP\n2;192.0.2.0;192.0.2.255",
        "prefix\tlength\torigin\n192.0.2.0\t24\t7_2",
        "block,geoname_id,asn\n192.0.2.0/24,4242420000,2",
        "\"0\",\"16777215\",\"0.0.0.0/8\",\"-\",\"-\"\n\"3221225984\",\"3221226239\",\"192.0.2.0/24\",\"2\",\"Example\"",
        "TABLE_DUMP2|0|B|10.0.0.1|9|192.0.2.0/24|9 9 2 2|IGP|10.0.0.1|0|0||NAG||",
        "TABLE_DUMP2_AP|0|B|10.0.0.1|9|192.0.2.0/24|77|(65000 65001) 9 2 {5,6}|IGP|10.0.0.1|0|0||NAG||"
      })
  void recognisesEachFormatOfRoutes(String routes) {
    assertThat(
            bench("# a comment\n1|2|-1\n4242420000|1|0|bgp", routes).compile().tiers("192.0.2.1"))
        .isEqualTo("1:a 2:b");
  }

  @Test
  void pathsGiveLinksButNotThroughSetsOrUnknownAses() {
    Workbench bench =
        bench(
                Stream.of(
                        "10.0.0.0/8|2 3 3 1",
                        "11.0.0.0/8|2",
                        "12.0.0.0/8|1 23456 4",
                        "13.0.0.0/8|1 {8,9} 5",
                        "0.0.0.0/0|1")
                    .map(route -> "TABLE_DUMP|0|B|10.0.0.1|2|" + route + "|IGP\n")
                    .collect(Collectors.joining()))
            .compile();
    assertThat(Stream.of("11.0.0.1", "12.0.0.1", "13.0.0.1", "14.0.0.1").map(bench::tiers))
        .containsExactly("2:a", "", "", "");
  }

  @Test
  void observedBeatsRegisteredInEitherOrder() throws IOException {
    String registered = "route: 10.0.0.0/8\norigin: AS1\n\nroute: 11.0.0.0/8\norigin: AS1\n";
    String observed = "10.0.0.0\t8\t4242420000\n";
    byte[] first = Files.readAllBytes(bench(registered, observed).compile().table());
    Workbench bench = bench(observed, registered).compile();
    assertThat(bench.table()).hasBinaryContent(first);
    assertThat(Stream.of("10.0.0.1", "11.0.0.1").map(bench::tiers)).containsExactly("0:b", "0:a");
  }

  @Test
  void aCoveringRouteAnswersForOneThatReachesNoMirror() {
    assertThat(bench("10.0.0.0/8 1\n10.1.0.0/16 77\n").compile().tiers("10.1.0.1"))
        .isEqualTo("0:a");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "bzip2", "xz"})
  void readsCompressedFilesAndNoticesWhenTheyAreCutOff(String format) throws IOException {
    byte[] whole = compress(format, "10.0.0.0/8 1\n".getBytes(UTF_8), 1);
    byte[] more = compress(format, "11.0.0.0/8 1\n12.0.0.0/8 1".getBytes(UTF_8), 1);
    byte[] joined = ByteBuffer.allocate(whole.length + more.length).put(whole).put(more).array();
    Workbench bench = bench();
    assertThat(bench.flags("--routing", bench.file(joined)).compile().tiers("12.0.0.1"))
        .isEqualTo("0:a");

    Workbench cut =
        bench().flags("--routing", bench.file(Arrays.copyOf(joined, joined.length - 5)));
    assertThat(cut.run().err()).contains("error: ", "--allow-truncated");
    cut.flags("--allow-truncated").compile();
    assertThat(Stream.of("10.0.0.1", "12.0.0.1").map(cut::tiers)).containsExactly("0:a", "");
  }

  @Test
  void refusesAFileThatExpandsWithoutEnd() throws IOException {
    Workbench bench = bench();
    bench.flags(
        "--routing",
        bench.file(compress("gz", ("#".repeat(99_999) + "\n").getBytes(UTF_8), 2_000)));
    assertThat(bench.run().err()).contains("error: ", "expands to more than 200 times");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "# only a comment", "<html><body>404</body></html>", "Error: try again later"})
  void refusesWhatIsNotRoutingData(String text) {
    ToolRun run = bench(text).run();
    assertThat(run.status()).isEqualTo(1);
    assertThat(run.err()).contains("holds no routing data");
  }

  @Test
  void doesNotTakeALatitudeForAnAs() {
    assertThat(bench("network,latitude,longitude\n192.0.2.0/24,48.8,2.3").run().err())
        .contains("error: ", ":1: holds places", "--geo");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          network,geoname_id,registered_country_geoname_id~192.0.2.0/24,49518,49518 | :1: holds places or countries
          192.0.2.0/24,3144096,3144096,,0,0                                         | which is no AS in use
          startIpNum,endIpNum,locId~3221225984,3221226239,17                        | has no AS column
          block,weight~192.0.2.0/24,1                                               | "block,weight" has no AS column
          192.0.2.0,192.0.2.255,EU,NO,Oslo,Oslo,59.91,10.75                         | give it to --geo
          192.0.2.0/24,NO,NO-03,Oslo,                                               | give it to --geo
          """)
  void takesNoOtherNumberForAnAs(String text, String message) {
    ToolRun run = bench(text.replace('~', '\n')).run();
    assertThat(run.status()).isOne();
    assertThat(run.err()).contains(message);
  }

  @Test
  void takesNeitherRelationshipsNorRemarksForColumnsOfNetworks() {
    String relationships = "provider|customer|type\n4242420000|64500|-1";
    String registry = "route: 10.0.0.0/8\ndescr: Example, network, Oslo\norigin: AS64500\n";
    assertThat(bench(relationships, registry).compile().tiers("10.0.0.1")).isEqualTo("1:b");
  }

  @Test
  void readsAsnDatabasesInMmdbForm() {
    Workbench bench = bench();
    byte[] database =
        new MmdbWriter()
            .add("10.0.0.0/8", Map.of("autonomous_system_number", 4_242_420_000L))
            .add("11.0.0.0/8", Map.of("asn", "AS1", "country", "NO"))
            .add("12.0.0.0/8", Map.of("asn", ""))
            .add("2001:db8::/32", Map.of("traits", Map.of("autonomous_system_number", 1L)))
            .toBytes(28);
    bench.flags("--routing", bench.file(database)).compile();
    assertThat(Stream.of("10.0.0.1", "11.0.0.1", "12.0.0.1", "2001:db8::1").map(bench::tiers))
        .containsExactly("0:b", "0:a", "", "0:a");

    byte[] countries = new MmdbWriter().add("10.0.0.0/8", Map.of("country", "NO")).toBytes(24);
    assertThat(bench.flags("--routing", bench.file(countries)).run().err())
        .contains("no record has an AS", "--geo");
  }

  @Test
  void leavingOriginsOutIsAsIfTheirRoutesWereNeverRead() {
    Random random = new Random(3);
    for (int round = 0; round < 200; round++) {
      Announcements all = new Announcements();
      Announcements wanted = new Announcements();
      for (int first : random.ints(0, 40).distinct().limit(8).toArray()) {
        Address last = Address.ipv4(first + random.nextInt(20));
        int as = 1 + random.nextInt(4);
        all.add(Address.ipv4(first), last, as);
        wanted.add(Address.ipv4(first), last, as > 2 ? 0 : as);
      }
      Routes routes = new Routes(new Announcements(), all);
      BitSet kept = new BitSet();
      IntStream.range(0, routes.origins()).forEach(i -> kept.set(i, routes.ases(i)[0] <= 2));
      RangeMap actual =
          routes
              .map()
              .map(origin -> kept.get(origin) ? origin : RangeMap.NONE)
              .overlaidWith(routes.covers(kept))
              .map(origin -> routes.ases(origin)[0]);
      RangeMap expected = new Routes(new Announcements(), wanted).asMap();
      assertThat(actual.combine(expected, (a, b) -> a == b ? RangeMap.NONE : 1).isEmpty()).isTrue();
    }
  }

  private static byte[] compress(String format, byte[] content, int times) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(format, bytes)) {
      for (int i = 0; i < times; i++) {
        out.write(content);
      }
    }
    return bytes.toByteArray();
  }
}
