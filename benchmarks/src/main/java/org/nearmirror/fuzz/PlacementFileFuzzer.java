package org.nearmirror.fuzz;

import java.util.List;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.placement.PlacementFile;

/** Any bytes as the JSON of {@code compile --placement}. */
public final class PlacementFileFuzzer {
  private static final List<Mirror> MIRRORS = Fixtures.mirrors();
  private static final ScratchFile FILE = new ScratchFile();

  private PlacementFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(data, file -> PlacementFile.select(file, MIRRORS));
  }
}
