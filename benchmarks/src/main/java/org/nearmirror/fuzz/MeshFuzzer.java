package org.nearmirror.fuzz;

import java.util.List;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.mesh.Mesh;

/** Any bytes as a mesh of round-trip times. */
public final class MeshFuzzer {
  private static final ScratchFile FILE = new ScratchFile();

  private MeshFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(data, file -> Mesh.read(List.of(file), Reporter.silent()));
  }
}
