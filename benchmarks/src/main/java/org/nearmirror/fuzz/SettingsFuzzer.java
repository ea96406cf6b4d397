package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.mirror.Mirror;

/** Any bytes as a server's configuration file. It is only read: nothing is started. */
public final class SettingsFuzzer {
  private static final List<Mirror> MIRRORS = Fixtures.mirrors();
  private static final ScratchFile FILE = new ScratchFile();

  private SettingsFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    // An include would have the fuzzer read files of this machine.
    if (!new String(data, ISO_8859_1).replace("\0", "").matches("(?s).*include\\s*+[^\\s=:+].*")) {
      FILE.read(data, file -> SettingsSource.of(file).load().withoutEffect(MIRRORS));
    }
  }
}
