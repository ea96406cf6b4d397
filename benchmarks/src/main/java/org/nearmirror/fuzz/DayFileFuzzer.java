package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.rtt.RttSamples;
import org.nearmirror.mirror.Mirror;

/** The rows of a day of clients' reports. Whatever a crash has left, it must not be refused. */
public final class DayFileFuzzer {
  private static final String HEADER = "time,client,mirror,ms,bytes_per_second\n";
  private static final List<Mirror> MIRRORS = Fixtures.mirrors();

  private DayFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) throws IOException {
    Path folder = Files.createDirectories(Path.of("days"));
    Files.writeString(
        folder.resolve("rtt-2026-03-01.csv"), HEADER + new String(data, ISO_8859_1), ISO_8859_1);
    RttSamples samples = RttSamples.read(List.of(folder), MIRRORS, Reporter.silent());
    if (samples.clients().stream()
        .flatMap(client -> samples.of(client).stream())
        .anyMatch(sample -> !(sample.ms() > 0) || !sample.isDated())) {
      throw new AssertionError("a sample with no time or no date");
    }
  }
}
