package org.nearmirror.release;

import com.typesafe.config.ConfigFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.tool.EmbeddedTool;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** The commands, flags, exit codes, input fields and JSON of {@code table-tool}. */
final class ToolNames {
  /** A word that starts with @ is a file in the test's folder. */
  private static final String RUNS =
      """
      compile --config @compile.conf
      compile --config @text.conf
      compile --mirrors @mirrors.csv --routing @routes.txt --paths shortest -o @other.nmt
      compile --mirrors @missing.conf -o @none.nmt
      compile --no-such-flag
      mkmirrortable @mirrors.csv @routes.txt
      lookup @mirrors.nmt 192.0.2.1 --json
      lookup @mirrors.nmt 10.0.0.1 --rewrite-map
      dump @mirrors.nmt
      verify @mirrors.nmt
      verify @mirrors.csv
      diff @other.nmt @text.nmt --json
      evaluate @mirrors.nmt --rtt @rtt.csv --json
      place --distances @rtt.csv -k 1 --json
      place --graph @graph.txt --algorithm best
      place --graph @graph.txt --algorithm greedy
      place --graph @graph.txt --algorithm k-center
      place --graph @graph.txt --algorithm set-cover
      place --graph @graph.txt --algorithm transit
      place --graph @graph.txt --algorithm random
      simulate --graph @graph.txt --candidates 3 --by out-degree --runs 1 --json
      export @mirrors.nmt --format nginx --scheme http
      export @mirrors.nmt --format haproxy
      export @mirrors.nmt --format gdnsd
      export @mirrors.nmt --format gdnsd-config
      mirrors import @mirrors.csv
      mirrors check @mirrors.csv --json --path a.iso
      mirrors check @mirrors.csv --path a.iso --content absent
      cgi @mirrors.nmt
      generate-completion
      """;

  private ToolNames() {}

  static void observe(Path folder, Names names) throws IOException {
    addFlags(EmbeddedTool.parser(), "table-tool", names);
    MirrorBuilder.KEYS.forEach(field -> names.add("mirror list", field));
    for (String line : RUNS.lines().toList()) {
      String[] arguments =
          Stream.of(line.split(" "))
              .map(word -> word.startsWith("@") ? folder.resolve(word.substring(1)) + "" : word)
              .toArray(String[]::new);
      EmbeddedTool run =
          EmbeddedTool.run(Map.of("REMOTE_ADDR", "192.0.2.1", "PATH_INFO", "/a.iso"), arguments);
      String subject = "table-tool " + line.replace("@", "");
      names.add(subject, "exit " + run.status());
      if (run.status() != 0) {
        System.err.println(subject + ": " + run.err());
      } else if (line.contains("--json")) {
        run.out().lines().forEach(json -> names.addJson(subject, json));
      } else if (line.contains("--config")) {
        ConfigFactory.parseString(Files.readString(Path.of(arguments[2])))
            .root()
            .keySet()
            .forEach(key -> names.add("table-tool compile --config", key));
      }
    }
  }

  private static void addFlags(CommandLine command, String name, Names names) {
    names.add(name, "command");
    for (OptionSpec option : command.getCommandSpec().options()) {
      for (String flag : option.names()) {
        names.add(name, flag);
        if (option.isMultiValue()) {
          names.add(name, flag + " repeats");
        }
        Iterable<String> values = option.completionCandidates();
        (values == null ? List.<String>of() : values)
            .forEach(value -> names.add(name, flag + " " + value));
      }
    }
    command.getSubcommands().forEach((word, inner) -> addFlags(inner, name + " " + word, names));
  }
}
