package org.nearmirror.tool;

import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Map;
import org.nearmirror.input.Reporter;
import picocli.CommandLine;

/** One run of {@code table-tool} in the test's own JVM, which is far quicker than a new one. */
public record EmbeddedTool(int status, String out, String err) {
  /** Returns the model of all commands. */
  public static CommandLine parser() {
    return new TableTool(InputStream.nullInputStream(), Map.of(), Reporter.silent()).parser();
  }

  public static EmbeddedTool run(Map<String, String> environment, String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status =
        TableTool.run(
            arguments,
            InputStream.nullInputStream(),
            environment,
            new PrintWriter(out),
            new PrintWriter(err),
            false);
    return new EmbeddedTool(status, out.toString(), err.toString());
  }
}
