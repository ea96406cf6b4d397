package org.nearmirror.fuzz;

import org.nearmirror.file.LineReader;
import org.nearmirror.placement.network.GraphFile;
import org.nearmirror.placement.network.Network;
import org.nearmirror.placement.network.Selection;

/** Any bytes as the lists of {@code place --clients} and {@code --candidates}. */
public final class SelectionFuzzer {
  private static final Network NETWORK =
      GraphFile.read(LineReader.of("graph", "3 2 1\n1 2 5\n2 3 7"));
  private static final ScratchFile FILE = new ScratchFile();

  private SelectionFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(data, file -> new Selection(NETWORK).clients(file).candidates(file).problem());
  }
}
