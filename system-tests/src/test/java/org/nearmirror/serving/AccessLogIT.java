package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.serving.Rig.CLIENT;
import static org.nearmirror.serving.Rig.named;

import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.nearmirror.testing.Eventually;

class AccessLogIT extends WithRig {
  @Test
  void lineIsInCombinedFormatWhateverTheLocaleAndTheClientsText() throws Exception {
    rig.table(List.of(named("a")), "192.0.2.0/24 a")
        .startJar("server.access-log = access.log", "-Duser.language=ru");

    rig.get("/pub/f", CLIENT, "Referer: r", "User-Agent: x\" \"y");

    Eventually.holds(
        () ->
            assertThat(Files.readString(rig.folder.resolve("access.log")))
                .containsPattern(
                    "^192.0.2.1 - - \\[\\d\\d/[A-Z][a-z][a-z]/\\d{4}(:\\d\\d){3} \\+0000] ")
                .contains("] \"GET /pub/f HTTP/1.1\" 302 0 \"r\" \"x\\\" \\\"y\" \"a\""));
  }
}
