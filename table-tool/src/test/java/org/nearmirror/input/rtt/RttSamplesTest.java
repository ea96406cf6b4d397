package org.nearmirror.input.rtt;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.address.Prefix;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.testing.Needs;

class RttSamplesTest {
  private static final List<Mirror> MIRRORS =
      List.of(
          MirrorBuilder.labelled("fra").set("addresses", "203.0.113.1", "2001:db8::1").build(),
          MirrorBuilder.labelled("lon").build());
  private static final String HEADER = "time,client,mirror,ms,bytes_per_second\n";
  private static final long NOON = 1_772_366_400;
  private static final long DAY = SampleDates.SECONDS_A_DAY;
  private static final Prefix CLIENT = Prefix.parse("192.0.2.0/24");

  /** From behind NAT, with one packet lost. */
  private static final String PING =
      """
      {"type":"ping","prb_id":7,"src_addr":"10.0.0.2","from":"192.0.2.7","dst_addr":"203.0.113.1",\
      "result":[{"rtt":14.5},{"x":"*"},{"rtt":19}],"min":14.5,"avg":16.75,"timestamp":1772366400}""";

  private static final String LOST = PING.replace("\"min\":14.5", "\"min\":-1");

  @TempDir Path folder;

  private static RttSamples read(Path path) {
    return RttSamples.read(List.of(path), MIRRORS, Reporter.silent());
  }

  private RttSamples read(String text) throws IOException {
    return read(Files.writeString(folder.resolve("samples"), text));
  }

  private static List<String> warnings(RttSamples samples) {
    return samples.tallies().stream().flatMap(tally -> tally.warnings().stream()).toList();
  }

  @Test
  void aReportThatIsTornInsideQuotesCostsOnlyItsLine() throws IOException {
    String start = NOON + "," + CLIENT + ",";
    RttSamples samples =
        read(
            HEADER
                + start
                + "\"Zü"
                + start
                + "\"Zürich\",9,\n"
                + start
                + "\"Zü\n"
                + start
                + "\"fra\",5,\n");

    assertThat(samples.of(CLIENT)).containsExactly(new Sample(0, 5, NOON, true));
    assertThat(samples.tallies().get(0).toString()).contains("2 half-written rows");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-01T13:00:00+0100",
        "2026-03-01 06:30:00 -0530",
        "2026-03-01 12:00:00 UTC"
      })
  void readsZonesAsDatePrintsThem(String time) throws IOException {
    assertThat(read("client,mirror,ms,time\n" + CLIENT + ",fra,5," + time).of(CLIENT))
        .containsExactly(new Sample(0, 5, NOON, false));
  }

  @Test
  void aStoredFolderOfReportsOpensWithoutItsHalfWrittenRow() throws URISyntaxException {
    RttSamples samples = read(Path.of(getClass().getResource("reports").toURI()));
    assertThat(samples.clients()).containsExactly(CLIENT, Prefix.parse("2001:db8:7::/48"));
    assertThat(samples.of(CLIENT))
        .containsExactlyInAnyOrder(
            new Sample(0, 31.5, NOON, true), new Sample(1, 12.25, NOON, true));
    assertThat(warnings(samples)).isEmpty();
  }

  @Test
  void aFolderMayBeEmptyOrMissingButAFileMayNot() throws IOException {
    Files.createDirectory(folder.resolve(".spent"));
    Files.writeString(folder.resolve("notes.txt"), "hello");
    Files.writeString(folder.resolve("rtt-2026-03-01.csv"), "time,cli");
    Files.writeString(folder.resolve("rtt-2026-03-02.csv"), HEADER);
    assertThat(read(folder).clients()).isEmpty();
    assertThat(warnings(read(folder))).isEmpty();
    assertThat(warnings(read(folder.resolve("rtt"))))
        .singleElement()
        .asString()
        .contains("no reports yet");
    assertThatThrownBy(() -> read(folder.resolve("rtt.csv"))).hasMessageContaining("no such file");
  }

  @Test
  void noReportStopsACompile() throws IOException {
    Files.writeString(
        folder.resolve("rtt-2026-03-01.csv"),
        HEADER
            + (NOON + ",192.0.2.0/24,fra,9000,\n").repeat(3)
            + "17723"
            + NOON
            + ",192.0.2.0/24,lon,5,\n"
            + (NOON + 30 * DAY)
            + ",192.0.2.0/24,lon,5,\n");
    RttSamples samples = read(folder);
    assertThat(samples.of(CLIENT)).hasSize(3).allMatch(sample -> sample.mirror() == 0);
    assertThat(warnings(samples)).hasSize(2).allMatch(it -> it.contains("not of this file's day"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1772366400",
        "1772366400.25",
        "2026-03-01T12:00:00Z",
        "2026-03-01 12:00",
        "2026-03-01T13:00:00+01:00"
      })
  void theOperatorsRowsMayHaveATime(String time) throws IOException {
    assertThat(read("Client,Mirror,ms,Time\n192.0.2.0/24,fra,5," + time).of(CLIENT))
        .containsExactly(new Sample(0, 5, NOON, false));
  }

  @Test
  void aTimeWithTwoMeaningsIsNotGuessed() throws IOException {
    RttSamples samples = read("client,mirror,ms,time\n192.0.2.0/24,fra,5,01/02/2026");
    assertThat(samples.of(CLIENT)).containsExactly(new Sample(0, 5, Sample.UNDATED, false));
    assertThat(warnings(samples)).singleElement().asString().contains("count as new");
  }

  @ParameterizedTest
  @CsvSource({"100,true", "5000,false"})
  void oneWrongDateDoesNotAgeTheOthers(long daysAhead, boolean isKept) {
    long wrong = NOON + daysAhead * DAY;
    SampleDates dates =
        SampleDates.of(LongStream.of(NOON - 61 * DAY, NOON - DAY, NOON, NOON, wrong, wrong));
    assertThat(dates.daysOld(new Sample(0, 1, NOON - DAY, true))).isEqualTo(1);
    assertThat(dates.keeps(new Sample(0, 1, NOON - 61 * DAY, true))).isFalse();
    assertThat(dates.keeps(new Sample(0, 1, wrong, true))).isEqualTo(isKept);
  }

  @ParameterizedTest
  @CsvSource({"12500 800 140000,microseconds", "0.0125 0.0008 0.14,in seconds"})
  void anotherUnitIsRefusedByName(String values, String unit) throws IOException {
    String rows = values.replaceAll("(\\S+) ?", "192.0.2.7,fra,$1\n");
    assertThatThrownBy(() -> read(rows))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(unit);
    assertThat(read(rows.replace("\n", unit.startsWith("micro") ? "e-3\n" : "e3\n")).clients())
        .hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"192.0.2.7,fra,0.4", "192.0.2.7,fra,700", "127.0.0.1,fra,0.02"})
  void aCampusASatelliteAndLoopbackAreInMilliseconds(String row) throws IOException {
    assertThat(read((row + "\n").repeat(20)).clients()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"[%s,\n%s]", "%s\r\n\r\n%s\r\n", "\ufeff [ %s, %s ]", "{\"7\":[%s,%s]}"})
  void atlasPingsAreReadInEachLayout(String layout) throws IOException {
    String text = layout.formatted(PING, LOST);
    Path wide = Files.writeString(folder.resolve("wide"), text.replace("\ufeff", ""), UTF_16);
    for (RttSamples samples : List.of(read(text), read(wide))) {
      assertThat(samples.of(Prefix.parse("192.0.2.7")))
          .containsExactly(new Sample(0, 14.5, NOON, false));
      assertThat(samples.tallies().get(0).toString()).contains("1 samples, 1 failed samples");
    }
  }

  @Test
  void realAtlasPingsGoToTheMirrorAtTheirAddress() {
    Mirror pinged = MirrorBuilder.labelled("pinged").set("addresses", "203.119.111.139").build();
    RttSamples samples =
        RttSamples.read(
            List.of(Needs.data("mesh/atlas-pings.ndjson.gz")), List.of(pinged), Reporter.silent());
    assertThat(samples.of(Prefix.parse("185.34.2.114")))
        .contains(new Sample(0, 182.993586, 1_599_523_340, false));
  }

  @Test
  void otherJsonIsRefusedOrWarnedOf() throws IOException {
    assertThat(warnings(read(PING.replace("113.1", "113.9"))))
        .singleElement()
        .asString()
        .contains("no ping reached a mirror");
    assertThatThrownBy(() -> read(PING.replace("ping", "traceroute")))
        .hasMessageContaining("holds no ping result");
    assertThatThrownBy(() -> read("[" + PING + "," + PING.substring(0, 50)))
        .isInstanceOf(InputException.class);
    assertThatThrownBy(() -> read("{\"a\":" + "[".repeat(100_000)))
        .hasMessageContaining("cannot be read as JSON");
    assertThatThrownBy(() -> read("{\"a\":\"" + "x".repeat(2 << 20) + "\"}"))
        .hasMessageContaining("larger than 1 MB");
  }
}
