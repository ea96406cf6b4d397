package org.nearmirror.input.bgp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nearmirror.address.Prefix;
import org.nearmirror.input.Decompressed;
import org.nearmirror.input.Inputs;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.output.compile.Workbench;
import org.nearmirror.testing.Needs;

class MrtReaderTest {
  @TempDir Path folder;

  @Test
  void agreesWithBgpdumpOnEveryRealDump() throws Exception {
    List<Path> dumps;
    try (Stream<Path> files = Files.list(Needs.data("mrt"))) {
      dumps = files.toList();
    }
    assertThat(dumps).isNotEmpty();
    for (Path dump : dumps) {
      Process bgpdump =
          new ProcessBuilder(Needs.program("bgpdump").toString(), "-m", dump.toString())
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      try (BufferedReader expected = bgpdump.inputReader(UTF_8);
          InputStream in = Inputs.buffered(Decompressed.open(dump, true, Reporter.silent()))) {
        Iterator<String> lines = expected.lines().iterator();
        Tally tally = new Tally(dump);
        new MrtReader(
                tally,
                (prefix, peer, path) -> {
                  String[] fields = lines.next().split("\\|");
                  String written = fields[fields[0].endsWith("_AP") ? 7 : 6];
                  if (!prefix.equals(Prefix.parse(fields[5]))
                      || peer != Integer.parseUnsignedInt(fields[4])
                      || !text(path).equals(written)) {
                    throw new AssertionError(
                        prefix + " " + peer + " " + path + " is not " + List.of(fields));
                  }
                })
            .read(in);
        assertThat(lines.hasNext()).as("%s has more entries", dump).isFalse();
        assertThat(tally.skipped()).isZero();
      }
    }
  }

  @Test
  void takesRealNumbersFromAs4PathAndIgnoresAConfederation() {
    Workbench bench =
        bench(tableDump("40020c 0301fde8 0203 0001 0002 5ba0" + "c01106 0201 fa56ea00")).compile();
    assertThat(bench.tiers("192.0.2.1")).isEqualTo("0:origin 2:peer");
  }

  @ParameterizedTest
  @CsvSource({
    "c01106 0201 fa56ea00 c00706 5ba0 0a000001 c01208 fa56ea00 0a000001, 0:origin 1:peer",
    "c01106 0201 fa56ea00 c00706 0001 0a000001, 0:origin 1:peer",
    "c01106 0201 fa56ea00 c00706 0001 0a000001 c01208 fa56ea00 0a000001, 1:peer",
    "c01106 0202 fa56ea00, 1:peer",
    "c01106 0901 fa56ea00, 1:peer"
  })
  void ignoresAnAs4PathThatIsStaleOrMalformed(String attributes, String tiers) {
    assertThat(bench(tableDump("400206 0202 0001 0002" + attributes)).compile().tiers("192.0.2.1"))
        .isEqualTo(tiers);
  }

  /** The prefix is 192.0.2.0/23, with a trailing bit set. */
  @ParameterizedTest
  @CsvSource({
    "0002, 17c00003, ''",
    "0006, 0001 01 17c00003, ''",
    "0008, 17c00003, 00000007",
    "000c, 0001 01 00000007 17c00003, ''"
  })
  void readsEachKindOfUnicastRib(String subtype, String nlri, String pathId) {
    String entry = "0000 00000000" + pathId + "000d 40020a 0202 00000001 fa56ea00";
    String body = ("00000000" + nlri + "0001" + entry).replace(" ", "");
    String record = "00000000 000d %s %08x %s".formatted(subtype, body.length() / 2, body);
    assertThat(bench(record).compile().tiers("192.0.2.1")).isEqualTo("0:origin 1:peer");
  }

  @Test
  void aBadRecordCostsOnlyItself() {
    Workbench bench = bench(tableDump("4002ff 0201 0001") + tableDump("400204 0201 0001"));
    assertThat(bench.run().succeeded().err()).contains("skipped the record at byte 0");
    assertThat(bench.tiers("192.0.2.1")).isEqualTo("0:peer");
  }

  @Test
  void aDumpThatIsCutOffNeedsTheFlag() {
    String record = tableDump("400204 0201 0001");
    Workbench bench = bench(record + record.substring(0, 40));
    assertThat(bench.run().err()).contains("error: ", "cut off", "--allow-truncated");
    assertThat(bench.table()).doesNotExist();
    assertThat(bench.flags("--allow-truncated").compile().tiers("192.0.2.1")).isEqualTo("0:peer");
  }

  @Test
  void refusesUpdatesAndRecordsOfAbsurdLength() {
    assertThat(bench("00000000 0010 0004 00000002 0000").run().err())
        .contains("error: ", "not a file of updates");
    assertThat(bench(tableDump("") + "00000000 000c 0001 7fffffff").run().err())
        .contains("error: ", "damaged at byte 34");
  }

  private static String text(AsPath path) {
    StringJoiner text = new StringJoiner(" ");
    for (AsPath.Segment segment : path.segments()) {
      StringJoiner ases = segment.isSet() ? new StringJoiner(",", "{", "}") : new StringJoiner(" ");
      segment.ases().forEach(as -> ases.add(Integer.toUnsignedString(as)));
      text.add(ases.toString());
    }
    return text.toString();
  }

  private Workbench bench(String hex) {
    Workbench bench = new Workbench(folder).mirrors("peer asn = 1", "origin asn = 4200000000");
    return bench.flags("--routing", bench.file(HexFormat.of().parseHex(hex.replace(" ", ""))));
  }

  /** Returns a TABLE_DUMP record for 192.0.2.0/24. */
  private static String tableDump(String attributes) {
    int length = attributes.replace(" ", "").length() / 2;
    return "00000000000c0001%08x00000000c00002001801000000000a0000010001%04x%s"
        .formatted(22 + length, length, attributes);
  }
}
