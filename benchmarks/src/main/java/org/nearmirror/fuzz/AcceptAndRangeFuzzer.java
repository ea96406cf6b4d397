package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import org.nearmirror.origin.ByteRange;
import org.nearmirror.request.Accept;

/** Any text as an Accept header, and as a Range header, whose range must be inside the file. */
public final class AcceptAndRangeFuzzer {
  private static final String TYPE = "application/json";

  private AcceptAndRangeFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    String header = new String(data, ISO_8859_1);
    if (Accept.insistsOn(header, TYPE, List.of(TYPE)) && !Accept.prefers(header, TYPE)) {
      throw new AssertionError("insists on what it does not prefer: " + header);
    }
    for (long size : new long[] {0, 10, Long.MAX_VALUE}) {
      ByteRange range = ByteRange.parse(header, size);
      if (range != null && range.isSatisfiable() && (range.first() < 0 || range.last() >= size)) {
        throw new AssertionError(range + " of " + size + " bytes");
      }
    }
  }
}
