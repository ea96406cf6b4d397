package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import org.nearmirror.health.TraceFile;

/** Any bytes as a trace file. Its time must be one that the server can count with. */
public final class TraceFuzzer {
  private TraceFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    Instant time = TraceFile.parse(new String(data, ISO_8859_1));
    if (time != null && Math.abs(time.getEpochSecond()) > Long.MAX_VALUE / 1000) {
      throw new AssertionError(time);
    }
  }
}
