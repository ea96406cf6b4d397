package org.nearmirror.output;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nearmirror.address.Address;
import org.nearmirror.address.Prefix;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.output.compile.Workbench;
import org.nearmirror.output.export.ClosestCgi;
import org.nearmirror.table.Table;
import org.nearmirror.tool.ToolRun;

/** The mirrors' rules, in every output of the tool. */
class ChoicesTest {
  private static final List<String> COUNTRIES = List.of("UA", "RU", "DE", "");
  private static final Pattern MIRROR = Pattern.compile("\\bm(\\d+)\\b");
  private static final String PLACES =
      """
      network,latitude,longitude,country
      10.0.0.0/16,50.45,30.52,UA
      10.1.0.0/16,55.75,37.62,RU
      10.2.0.0/16,55.75,37.62,
      10.3.0.0/16,,,BR
      """;

  @TempDir Path folder;

  @Test
  void noOutputBreaksARule() {
    Random random = new Random(5);
    for (int round = 0; round < 25; round++) {
      StringBuilder places =
          new StringBuilder("network,latitude,longitude,country\n9.0.0.0/8,1,1,DE\n");
      Map<Address, String> clients = new LinkedHashMap<>();
      for (int i = 0; i < 16; i++) {
        String country = COUNTRIES.get(random.nextInt(COUNTRIES.size()));
        String client = i < 8 ? "10.0.0." + i : "2001:db8::" + (i - 8);
        places.append(
            client
                + (random.nextInt(3) == 0 ? ",,," : "," + random.nextInt(1, 60) + ",9,")
                + country
                + "\n");
        clients.put(Address.parse(client), country);
      }
      Workbench bench =
          new Workbench(folder)
              .mirrors(
                  IntStream.range(0, 1 + random.nextInt(5))
                      .mapToObj(i -> randomMirror(i, random))
                      .toArray(String[]::new))
              .with("--geo", places.toString())
              .compile();
      checkOutputs(bench.table(), clients);
      checkBestTiers(Table.open(bench.table()), clients.keySet());
    }
  }

  /** The best tier is worked out apart from the others, for speed. */
  private static void checkBestTiers(Table table, Set<Address> clients) {
    Choices choices = new Choices(table);
    for (Address client : clients) {
      int handle = table.find(client);
      choices.tiers(handle).stream()
          .map(
              tier ->
                  tier.mirrors().stream()
                      .filter(choices.usable()::contains)
                      .filter(i -> !table.mirrors().get(i).isFallback())
                      .toList())
          .filter(tier -> !tier.isEmpty())
          .findFirst()
          .ifPresent(first -> assertThat(choices.bestTier(handle)).isEqualTo(first));
    }
  }

  private static String randomMirror(int number, Random random) {
    StringBuilder fields =
        new StringBuilder("m" + number + " location = [" + random.nextInt(1, 60) + ", 9]");
    for (String rule : List.of("countries", "only-countries", "exclude-countries")) {
      fields.append(
          random.nextInt(3) == 0 ? ", " + rule + " = " + COUNTRIES.get(random.nextInt(3)) : "");
    }
    for (String more : List.of("default = true", "fallback = true", "networks = \"10.0.0.0/30\"")) {
      fields.append(random.nextInt(4) == 0 ? ", " + more : "");
    }
    return fields + (number > 0 && random.nextInt(5) == 0 ? ", subtree = iso" : "");
  }

  private static void checkOutputs(Path file, Map<Address, String> clients) {
    Table table = Table.open(file);
    List<String> exports =
        Stream.of("nginx", "haproxy", "gdnsd")
            .map(format -> ToolRun.of("export", "--format", format, file).succeeded().out())
            .toList();
    String dump = ToolRun.of("dump", file).succeeded().out();
    String addresses =
        clients.keySet().stream().map(Address::toString).collect(Collectors.joining("\n"));
    List<String> plain = ToolRun.with(addresses, Map.of(), "lookup", file).out().lines().toList();
    List<String> json =
        ToolRun.with(addresses, Map.of(), "lookup", "--json", file).out().lines().toList();
    int line = 0;
    for (Map.Entry<Address, String> client : clients.entrySet()) {
      Country country = Country.tryParse(client.getValue());
      List<Mirror> allowed =
          table.mirrors().stream()
              .filter(mirror -> mirror.admits(country) && mirror.subtree().isEmpty())
              .toList();
      String cgi =
          new ClosestCgi(Map.of("REMOTE_ADDR", client.getKey().toString(), "PATH_INFO", "/a"))
              .respond(table);
      assertThat(named(table, json.get(line))).allMatch(mirror -> mirror.admits(country));
      assertThat(named(table, cgi).isEmpty()).isEqualTo(allowed.isEmpty());
      List<Mirror> looked = named(table, plain.get(line++));
      assertThat(named(table, longestMatch(dump, client.getKey()))).isEqualTo(looked);
      for (String answer :
          Stream.concat(
                  Stream.of(cgi), exports.stream().map(text -> longestMatch(text, client.getKey())))
              .toList()) {
        List<Mirror> offered = named(table, answer);
        assertThat(allowed).as(answer).containsAll(offered);
        assertThat(offered.stream().limit(looked.size()))
            .as(answer)
            .containsExactlyElementsOf(looked);
        if (!offered.isEmpty() && offered.get(0).isFallback()) {
          assertThat(allowed).as(answer).allMatch(Mirror::isFallback);
        }
        if (allowed.stream()
            .anyMatch(mirror -> mirror.countries().contains(country) && !mirror.isFallback())) {
          assertThat(offered.get(0))
              .matches(
                  mirror -> mirror.countries().contains(country) || !mirror.networks().isEmpty());
        }
      }
    }
  }

  private static List<Mirror> named(Table table, String text) {
    return MIRROR
        .matcher(text)
        .results()
        .map(id -> table.mirrors().get(Integer.parseInt(id.group(1))))
        .toList();
  }

  /** Returns the line that a server would use, which may be nginx's default. */
  private static String longestMatch(String export, Address client) {
    String match = "";
    int bits = -1;
    for (String line : export.lines().toList()) {
      Prefix prefix = Prefix.tryParse(line.split("\\s", -1)[0]);
      if (prefix != null
          && prefix.isIpv4() == client.isIpv4()
          && prefix.contains(client)
          && prefix.bits() > bits) {
        match = line;
        bits = prefix.bits();
      } else if (line.startsWith("default")) {
        match = line;
      }
    }
    return match;
  }

  private static String lookup(Workbench bench, String client) {
    return ToolRun.of("lookup", "--rewrite-map", bench.table(), client).succeeded().out().strip();
  }

  @Test
  void aClientThatIsBarredFromItsNearestMirrorsStillGetsTheNextNearest() {
    Stream<String> barring =
        IntStream.range(0, 20)
            .mapToObj(i -> "r" + i + " location = [51, 31], exclude-countries = UA");
    Workbench bench =
        new Workbench(folder)
            .mirrors(
                Stream.concat(
                        barring, Stream.of("syd location = [-34, 151]", "lis location = [39, -9]"))
                    .toArray(String[]::new))
            .with("--geo", PLACES)
            .compile();
    assertThat(bench.tiers("10.0.0.1")).matches("\\d+:r0,.*r19 \\d+:lis \\d+:syd");
    assertThat(bench.tiers("10.1.0.1")).doesNotContain("lis");
    assertThat(Stream.of("10.0.0.1", "10.2.0.1").map(client -> lookup(bench, client)))
        .containsExactly("http://lis.example/", "http://r0.example/");
  }

  @Test
  void aCountryAloneLeadsToItsMirror() {
    Workbench bench =
        new Workbench(folder)
            .mirrors("a countries = south-america", "b")
            .with("--geo", "network,country\n10.3.0.0/16,BR\n10.4.0.0/16,DE");
    assertThat(bench.run().succeeded().err()).contains("countries but no places");
    assertThat(Stream.of("10.3.0.1", "10.4.0.1").map(client -> lookup(bench, client)))
        .containsExactly("http://a.example/", "NULL");
  }

  @Test
  void lookupTellsWhatItKnowsOfTheClient() {
    Workbench bench =
        new Workbench(folder)
            .mirrors("a location = [50, 8]")
            .with("--geo", PLACES)
            .with("--routing", "10.0.0.0/16 4242420000")
            .compile();
    JsonObject answer =
        JsonParser.parseString(ToolRun.of("lookup", "--json", bench.table(), "2002:a00:1::").out())
            .getAsJsonObject();
    assertThat(answer.get("country").getAsString()).isEqualTo("UA");
    assertThat(answer.get("asn").getAsLong()).isEqualTo(4_242_420_000L);
    assertThat(
            new Location(
                    answer.get("latitude").getAsDouble(), answer.get("longitude").getAsDouble())
                .kmTo(new Location(50.45, 30.52)))
        .isLessThan(21);
  }

  @Test
  void onlyCgiCanSendToASubtreeAndTheOthersSaySo() {
    Workbench bench =
        new Workbench(folder)
            .mirrors("part location = [50, 30], subtree = iso", "whole location = [40, -74]")
            .with("--geo", PLACES)
            .compile();
    assertThat(
            Stream.of("/iso/a b.iso", "/isolde")
                .map(
                    path ->
                        ToolRun.with(
                                "",
                                Map.of("REMOTE_ADDR", "10.0.0.1", "PATH_INFO", path),
                                "cgi",
                                bench.table())
                            .out()
                            .lines()
                            .toList()
                            .get(1)))
        .containsExactly(
            "Location: http://part.example/a%20b.iso", "Location: http://whole.example/isolde");
    for (ToolRun run :
        List.of(
            ToolRun.of("dump", bench.table()),
            ToolRun.of("lookup", bench.table(), "10.0.0.1"),
            ToolRun.of("export", "--format=gdnsd-config", bench.table()))) {
      assertThat(run.out()).contains("whole").doesNotContain("part");
      assertThat(run.err()).contains("left out", "\"part\"");
    }
  }

  @Test
  void nginxKeepsTunnelsFromADefaultMirrorThatBarsACountry() {
    Workbench bench =
        new Workbench(folder)
            .mirrors("a default = true, exclude-countries = UA")
            .with("--geo", PLACES)
            .compile();
    assertThat(ToolRun.of("export", "--format=nginx", bench.table()).out())
        .contains("default \"http://a.example/\";", "\n2002::/16 \"\";");
  }

  @ParameterizedTest
  @CsvSource({
    "countries, --geo, '10.0.0.0/8,50,8'",
    "only-countries, --routing, 10.0.0.0/8 1",
    "exclude-countries, --text, '10.0.0.0/8,a'"
  })
  void aRuleWithNoCountryDataIsRefused(String rule, String flag, String data) {
    ToolRun run = new Workbench(folder).mirrors("a " + rule + " = UA").with(flag, data).run();
    assertThat(run.status()).isOne();
    assertThat(run.err()).contains("mirror \"a\"", "need the clients' countries", "--geo");
  }
}
