package org.nearmirror.fuzz;

import java.util.List;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.rtt.RttSamples;
import org.nearmirror.mirror.Mirror;

/** Any bytes as measured round-trip times: CSV, clients' reports, or RIPE Atlas' pings. */
public final class RttFuzzer {
  private static final List<Mirror> MIRRORS = Fixtures.mirrors();
  private static final ScratchFile FILE = new ScratchFile();

  private RttFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(data, file -> RttSamples.read(List.of(file), MIRRORS, Reporter.silent()));
  }
}
