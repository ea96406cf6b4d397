package org.nearmirror.input.mirrorimport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nearmirror.tool.ToolRun;

class ImportLimitsTest {
  private static String times(int count, IntFunction<String> piece) {
    return IntStream.range(0, count).mapToObj(piece).collect(Collectors.joining());
  }

  static Stream<Arguments> floods() {
    String key = "\"" + "k".repeat(1_990) + "\":";
    String text = "a: &a " + "x".repeat(10_000) + "\n";
    return Stream.of(
        arguments("more than 500000 lines", "\n".repeat(500_001)),
        arguments("more than 300000 cells", "name,url\n" + "a,\n".repeat(150_001)),
        arguments("16000 entries", "word\n".repeat(16_001)),
        arguments("deeper than 32 levels", "[".repeat(1_000)),
        arguments("deeper than 32 levels", "a: " + "[".repeat(1_000)),
        arguments("deeper than 32 levels", "<a>".repeat(1_000)),
        arguments("more than 300000 values", "{" + key + "[" + "1,".repeat(5_000)),
        arguments(
            "more than 300000 values",
            ("{" + key).repeat(30) + "{\"a\":{}" + ",\"a\":{}".repeat(200)),
        arguments("more than 300000 values", text + "b: &a [*a, *a]\n".repeat(30)),
        arguments(
            "more than 300000 values",
            ("HttpURL: a\n"
                    + text
                    + times(7, i -> "b" + i + ": &a [*a, *a]\n")
                    + "Comment:\nName: a\n")
                .repeat(9)),
        arguments(
            "\"10,000\" attributes", "<a" + times(10_001, i -> " xmlns:a" + i + "='x'") + "/>"),
        arguments(
            "more than 100 URLs", "name,url\na," + times(101, i -> " http://a.invalid/" + i)));
  }

  @ParameterizedTest(name = "{index}: {0}")
  @MethodSource("floods")
  void refusesAFloodByNamingTheLimit(String limit, String text) {
    ToolRun run = Imports.run(text);

    assertThat(run.status()).isOne();
    assertThat(run.err()).contains("standard input", limit);
  }
}
