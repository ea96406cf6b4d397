package org.nearmirror.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nearmirror.address.Prefix;
import org.nearmirror.file.InputException;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorBuilder;

class SettingsTest {
  @TempDir Path folder;

  private Path file(String text) throws IOException {
    return Files.writeString(folder.resolve("site.conf"), text);
  }

  @Test
  void tableAloneIsEnough() {
    Settings settings = SettingsSource.of(Map.of("table", "t.nmt")).load();

    assertThat(settings.prefix()).isEqualTo("/");
    assertThat(settings.mode()).isEqualTo(Settings.Mode.REDIRECT);
    assertThat(settings.trustedProxies()).isEmpty();
    assertThat(settings.statusAllow()).isEmpty();
    assertThat(settings.probes().enabled()).isTrue();
    assertThat(settings.latency().retry()).isEqualTo(Duration.ofSeconds(60));
  }

  @Test
  void pathsAreRelativeToTheFileThatHoldsThem() throws IOException {
    Files.writeString(
        Files.createDirectory(folder.resolve("more")).resolve("x.conf"), "latency.file = l.json");
    List<Path> opened = new ArrayList<>();

    Settings settings =
        SettingsSource.of(
                file(
                    "nearmirror { table = t.nmt, prefix = pub\n include \"more/x.conf\" }\n app { port = 1 }"))
            .load(opened::add);

    assertThat(settings.table()).isEqualTo(folder.resolve("t.nmt"));
    assertThat(settings.latency().file()).isEqualTo(folder.resolve("more/l.json"));
    assertThat(settings.prefix()).isEqualTo("/pub/");
    assertThat(opened).hasSize(2);
  }

  @Test
  void pathPutTogetherFromSeveralPlacesIsRelativeToTheMainFile() throws IOException {
    Files.writeString(folder.resolve("names.conf"), "name = t");

    Settings settings =
        SettingsSource.of(
                file(
                    "include \"names.conf\"\n nearmirror { table = ${name}.nmt, latency.file = l/${PATH} }"))
            .load();

    assertThat(settings.table()).isEqualTo(folder.resolve("t.nmt"));
    assertThat(settings.latency().file()).isEqualTo(folder.resolve("l/" + System.getenv("PATH")));
  }

  @Test
  void parametersWinAndMayHoldLists() throws IOException {
    Map<String, String> parameters =
        Map.of(
            "trusted-proxies",
            " [\"10.0.0.0/8\", ::1] ",
            "probes.interval",
            "5s",
            "mirrors.ftp.example.org.weight",
            "7");

    Settings settings =
        new SettingsSource(
                file("nearmirror { table = t, probes.interval = 9s }"), parameters, Path::of)
            .load();

    assertThat(settings.trustedProxies())
        .containsExactly(Prefix.parse("10.0.0.0/8"), Prefix.parse("::1"));
    assertThat(settings.probes().interval()).isEqualTo(Duration.ofSeconds(5));
    assertThat(settings.mirrors())
        .isEqualTo(Map.of("ftp.example.org", Map.of("weight", List.of("7"))));
    assertThatThrownBy(() -> SettingsSource.of(Map.of("tabel", "t")).load())
        .hasMessage("init-param tabel: unknown key \"tabel\"; did you mean \"table\"?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          probes.intervall = 1s         | unknown key "probes.intervall"; did you mean "probes.interval"?
          trace-file = TIME             | unknown key "trace-file"; did you mean "freshness.trace-file"?
          mode = proxi                  | mode: unknown value "proxi"; did you mean "proxy"?
          probes.interval = 60          | probes.interval: the number has no unit
          probes.interval = soon        | probes.interval: "soon" is not a duration
          probes.enabled = maybe        | probes.enabled: "maybe" is neither true nor false
          server.port = 70000           | server.port: give a whole number from 0 to 65535
          trusted-proxies = [localhost] | trusted-proxies: "localhost" is not an address or prefix
          prefix = "/pub/*"             | prefix: "/pub/*" is not a plain path
          prefix = [a, b]               | prefix: expected one value
          origin.root = nowhere         | origin.root:
          latency.timeout-floor = 1h    | latency.timeout-floor: the floor is above the ceiling
          mirrors = [{ id = a }]        | mirrors takes changes by id
          mirrors.a.asn = 1             | asn cannot be changed live
          mirrors.a.weight = -1         | mirror "a": weight: "-1" is no weight
          """)
  void faultNamesItsLineAndCure(String line, String message) throws IOException {
    SettingsSource source = SettingsSource.of(file("nearmirror {\n table = t\n" + line + "\n}"));

    assertThatThrownBy(source::load)
        .isInstanceOf(InputException.class)
        .hasMessageContaining("site.conf:3: " + message);
  }

  @Test
  void aChangeToAMirrorMayHoldSpaces() throws IOException {
    Path file =
        file(
            """
            nearmirror { table = t, mirrors.gru {
              name = "São Paulo, SP", sponsor = Example Networks, monthly-traffic = 25 TB
              subtree = "old releases", exclude-countries = "United Kingdom, DE AT" } }""");
    Map<String, String> parameters = Map.of("mirrors.gru.countries", "[\"Costa Rica\", BR]");

    Mirror mirror =
        new SettingsSource(file, parameters, Path::of)
            .load()
            .applyTo(List.of(MirrorBuilder.labelled("gru").build()))
            .get(0);

    assertThat(mirror.name()).isEqualTo("São Paulo, SP");
    assertThat(mirror.sponsor()).isEqualTo("Example Networks");
    assertThat(mirror.monthlyTraffic()).isEqualTo(25_000_000_000_000L);
    assertThat(mirror.subtree()).isEqualTo("old releases/");
    assertThat(mirror.excludeCountries().words()).containsExactly("AT", "DE", "GB");
    assertThat(mirror.countries().words()).containsExactly("BR", "CR");
  }

  @Test
  void missingOrMisplacedSectionIsExplained() {
    assertThatThrownBy(() -> SettingsSource.of(file("table = t")).load())
        .hasMessageContaining("move it inside nearmirror { }");
    assertThatThrownBy(() -> SettingsSource.of(file("nearmiror.table = t")).load())
        .hasMessageContaining("did you mean \"nearmirror\"?");
    assertThatThrownBy(() -> SettingsSource.of(file("")).load())
        .hasMessageContaining("table is not set");
  }
}
