package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.nearmirror.address.Address;
import org.nearmirror.config.Settings;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.health.Problems;
import org.nearmirror.measure.Refusal;
import org.nearmirror.measure.ReportDesk;
import org.nearmirror.mirror.Mirror;

/**
 * A client's report, in which the word TOKEN stands for a good token: it is refused with a 4xx and
 * stores nothing, or it had that token and stores only sound rows.
 */
public final class ReportFuzzer {
  private static final Address CLIENT = Address.parse("192.0.2.1");
  private static final List<Mirror> MIRRORS = Fixtures.mirrors();
  private static final Path FILE = Path.of("reports/rtt-1970-01-01.csv");
  private static final String ROW = "0,192\\.0\\.2\\.0/24,(fra|nyc),\\d{1,5}\\.\\d\\d,\\d{0,12}";
  private static final Settings SETTINGS =
      SettingsSource.of(
              Map.of(
                  "table", "none",
                  "measuring.enabled", "true",
                  "measuring.folder", "reports",
                  "measuring.secret", "known"))
          .load();

  private ReportFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) throws IOException, Refusal {
    String text = new String(data, ISO_8859_1);
    boolean taken = true;
    if (Files.deleteIfExists(FILE)) {
      try (Stream<Path> spent = Files.list(FILE.resolveSibling(".spent"))) {
        spent.forEach(mark -> mark.toFile().delete());
      }
    }
    try (ReportDesk desk = new ReportDesk(() -> Instant.EPOCH, new Problems())) {
      desk.configure(SETTINGS, MIRRORS);
      String token = desk.invite(CLIENT, List.of("fra", "nyc"));
      try {
        desk.take(CLIENT, text.replace("TOKEN", token).getBytes(ISO_8859_1));
      } catch (Refusal refusal) {
        taken = refusal.status() / 100 != 4;
      }
    }
    boolean sound =
        taken
            ? text.contains("TOKEN")
                && Files.readAllLines(FILE).stream().skip(1).allMatch(row -> row.matches(ROW))
            : !Files.exists(FILE);
    if (!sound) {
      throw new AssertionError(text);
    }
  }
}
