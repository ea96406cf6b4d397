package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.file.Path;
import java.util.List;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.topology.PathMode;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.output.compile.TableCompiler;
import org.nearmirror.rank.DataFiles;

/**
 * What the readers accept must also rank: routing, places, RTTs and a mesh, with a tilde between
 * them.
 */
public final class CompileFuzzer {
  private static final List<Mirror> MIRRORS = Fixtures.mirrors();
  private static final List<ScratchFile> FILES =
      List.of(new ScratchFile(), new ScratchFile(), new ScratchFile(), new ScratchFile());

  private CompileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    String[] parts = new String(data, ISO_8859_1).split("~", FILES.size());
    DataFiles files =
        new DataFiles(
            file(parts, 0), file(parts, 1), file(parts, 2), file(parts, 3), PathMode.POLICY, false);
    try {
      TableCompiler.compile(MIRRORS, files, Reporter.silent());
    } catch (InputException refusal) {
      if (String.valueOf(refusal.getMessage()).contains("table is damaged")) {
        throw refusal;
      }
    }
  }

  private static List<Path> file(String[] parts, int part) {
    return part < parts.length && !parts[part].isBlank()
        ? List.of(FILES.get(part).holding(parts[part].getBytes(ISO_8859_1)))
        : List.of();
  }
}
