package org.nearmirror.fuzz;

import java.util.List;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.routing.Routing;

/** Prefix, relationship and bgpdump files, with the recognition of formats and compression. */
public final class RoutingFuzzer {
  private static final ScratchFile FILE = new ScratchFile();

  private RoutingFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(data, file -> Routing.read(List.of(file), true, Reporter.silent()));
  }
}
