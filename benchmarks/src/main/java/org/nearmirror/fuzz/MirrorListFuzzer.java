package org.nearmirror.fuzz;

import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.List;
import org.nearmirror.file.HoconFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.health.LatencyTable;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorList;

/** The mirror list in its three forms: what is read must survive a table unchanged. */
public final class MirrorListFuzzer {
  private MirrorListFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    List<Mirror> mirrors;
    try (LineReader lines = new LineReader("input", new ByteArrayInputStream(data))) {
      String text = lines.rest(HoconFile.MAX_SIZE);
      // An include would have the fuzzer read files of this machine.
      mirrors = text.contains("include") ? List.of() : MirrorList.parse(Path.of("input"), text);
    } catch (InputException expected) {
      return;
    }
    for (Mirror mirror : mirrors) {
      if (!mirror.toBuilder().build().equals(mirror)) {
        throw new AssertionError(mirror);
      }
      mirror.webBases().forEach(new LatencyTable()::endpoint);
    }
  }
}
