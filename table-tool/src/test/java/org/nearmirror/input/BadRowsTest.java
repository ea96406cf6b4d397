package org.nearmirror.input;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nearmirror.input.geo.Geography;
import org.nearmirror.input.routing.Routing;

class BadRowsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "geo|#|1.0.0.0/8,DE,,,|x",
        "routing|network,asn|1.0.0.0/8,5|x,y",
        "routing|#|1.0.0.0/8 5|x y"
      })
  void onlyTooManyInARowAreRefused(String kind, String head, String good, String bad)
      throws IOException {
    String run = good + "\n" + (bad + "\n").repeat(10_000);
    List<Path> file =
        List.of(Files.writeString(folder.resolve("f"), head + "\n" + run + run + bad));
    assertThatThrownBy(
            () -> {
              if (kind.equals("geo")) {
                Geography.readAny(file, Reporter.silent());
              } else {
                Routing.read(file, false, Reporter.silent());
              }
            })
        .hasMessageContaining(":20004: more than 10000 bad lines in a row");
  }

  @Test
  void zerosAreNoDatabase() throws IOException {
    List<Path> file = List.of(Files.write(folder.resolve("f"), new byte[4096]));
    assertThatThrownBy(() -> Geography.readAny(file, Reporter.silent()))
        .hasMessageContaining("starts with zeros");
  }
}
