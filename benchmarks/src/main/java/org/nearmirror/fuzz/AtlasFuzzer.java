package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.file.Path;
import java.util.List;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.mesh.AtlasMesh;
import org.nearmirror.input.mesh.Mesh;

/**
 * RIPE Atlas' anchors, measurements and pings, with a tilde between them. A mesh that is made of
 * them must be well formed.
 */
public final class AtlasFuzzer {
  private static final LoopbackServer API = new LoopbackServer();
  private static final Path MESH = Path.of("mesh.csv");

  private AtlasFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    String[] answers = (new String(data, ISO_8859_1) + "~~").split("~", -1);
    try {
      AtlasMesh.fetch(
          API.answering(path -> answers[part(path)].getBytes(ISO_8859_1)),
          MESH,
          Reporter.silent(),
          pause -> {});
    } catch (InputException expected) {
      return;
    }
    try {
      Mesh.read(List.of(MESH), Reporter.silent());
    } catch (InputException refusal) {
      // Atlas may give times that no network has, or put its anchors at 0,0.
      if (!String.valueOf(refusal.getMessage()).matches(".*(not milliseconds|two places).*")) {
        throw refusal;
      }
    }
  }

  private static int part(String path) {
    return path.endsWith("/anchors/") ? 0 : path.endsWith("/anchor-measurements/") ? 1 : 2;
  }
}
