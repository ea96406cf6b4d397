package org.nearmirror.fuzz;

import java.util.List;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.geo.Geography;

/** MMDB and CSV geolocation files and archives of them, and the names of their cities. */
public final class GeoFuzzer {
  private static final ScratchFile FILE = new ScratchFile();

  private GeoFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(
        data,
        file ->
            Geography.readAny(List.of(file), Reporter.silent()).gazetteer().find("Oslo, NO", null));
  }
}
