package org.nearmirror.fuzz;

import java.util.List;
import org.nearmirror.input.Reporter;
import org.nearmirror.output.compile.Sources;
import org.nearmirror.output.compile.TableCompiler;
import org.nearmirror.rank.DataFiles;

/** Any bytes as the lines of {@code compile --text}. */
public final class TextTableFuzzer {
  private static final DataFiles NO_DATA = new DataFiles(List.of(), List.of(), List.of());
  private static final ScratchFile FILE = new ScratchFile();

  private TextTableFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(
        data,
        file ->
            TableCompiler.compile(
                new Sources(null, file, null, false, NO_DATA), Reporter.silent()));
  }
}
