package org.nearmirror.tool;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/**
 * The {@code table-tool} command. It exits with 0 when done, 1 for bad input, 2 for wrong usage.
 */
@Command(
    name = "table-tool",
    description =
        "Compiles the table that sends each client to its best mirror, and says where mirrors should go.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = TableTool.Version.class,
    footerHeading = "%nExamples:%n",
    footer = {
      "  table-tool init mirrors.csv --root /srv/pub --prefix /pub/ -o site",
      "  table-tool doctor site/site.conf",
      "  table-tool compile --mirrors mirrors.conf --routing rib.bz2 -o mirrors.nmt",
      "  table-tool lookup mirrors.nmt 192.0.2.1",
      "  source <(table-tool generate-completion)"
    })
public final class TableTool {
  private static final List<Class<?>> COMMANDS =
      List.of(
          InitCommand.class,
          DoctorCommand.class,
          CompileCommand.class,
          ScanCommand.class,
          MkmirrortableCommand.class,
          LookupCommand.class,
          DumpCommand.class,
          VerifyCommand.class,
          DiffCommand.class,
          EvaluateCommand.class,
          MeshCommand.class,
          MeasureCommand.class,
          StatsCommand.class,
          PlaceCommand.class,
          SimulateCommand.class,
          ExportCommand.class,
          MirrorsCommand.class,
          CgiCommand.class,
          AutoComplete.GenerateCompletion.class);

  final InputStream in;
  final Map<String, String> environment;
  final Reporter reporter;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Show a stack trace with an error.")
  private boolean verbose;

  TableTool(InputStream in, Map<String, String> environment, Reporter reporter) {
    this.in = in;
    this.environment = environment;
    this.reporter = reporter;
  }

  /** Runs one command, and exits with its status. */
  public static void main(String[] args) {
    PrintWriter out =
        new PrintWriter(
            new BufferedWriter(
                new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8), 1 << 16));
    PrintWriter err = new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true);
    System.exit(run(args, System.in, System.getenv(), out, err, errorsGoToTerminal()));
  }

  static int run(
      String[] args,
      InputStream in,
      Map<String, String> environment,
      PrintWriter out,
      PrintWriter err,
      boolean terminal) {
    TableTool tool = new TableTool(in, environment, new Reporter(err, terminal));
    int status;
    try {
      status =
          tool.parser(args)
              .setOut(out)
              .setErr(err)
              .setExpandAtFiles(false)
              .setCaseInsensitiveEnumValuesAllowed(true)
              .setParameterExceptionHandler((e, ignored) -> WrongUsage.report(e, err))
              .setExecutionExceptionHandler((e, command, parsed) -> tool.fail(e, err))
              .execute(args);
    } catch (OutOfMemoryError e) {
      status = tool.fail(e, err);
    }
    tool.reporter.clearProgress();
    if (out.checkError() && status == 0) {
      err.println(
          "error: standard output could not be written; check for a full disk or a closed pipe");
      status = 1;
    }
    err.flush();
    return status;
  }

  /** Models only the command that is named, if one is: all of them take a quarter of a second. */
  CommandLine parser(String... args) {
    List<Class<?>> named =
        COMMANDS.stream()
            .filter(command -> command != AutoComplete.GenerateCompletion.class) // it describes all
            .filter(
                command ->
                    args.length > 0 && command.getAnnotation(Command.class).name().equals(args[0]))
            .toList();
    CommandLine parser = new CommandLine(this);
    (named.isEmpty() ? COMMANDS : named).forEach(parser::addSubcommand);
    return parser;
  }

  private int fail(Throwable failure, PrintWriter err) {
    reporter.info("error: " + explain(failure));
    if (verbose) {
      failure.printStackTrace(err);
    }
    return 1;
  }

  /** Looks through the wrappers that worker threads add. */
  private static String explain(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof InputException) {
        return String.valueOf(cause.getMessage());
      }
      if (cause instanceof OutOfMemoryError) {
        long megabytes = Runtime.getRuntime().maxMemory() >> 20;
        return "out of memory with a heap of %d MB; raise -Xmx, as in java -Xmx%dm -jar table-tool.jar"
            .formatted(megabytes, Math.max(1024, 2 * megabytes));
      }
    }
    return failure
        + "; this is a fault in table-tool: run again with --verbose and report the trace";
  }

  @SuppressWarnings("SystemConsoleNull") // Console.isTerminal needs Java 22
  private static boolean errorsGoToTerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException notLinux) {
      return System.console() != null;
    }
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "table-tool "
            + Objects.requireNonNullElse(
                TableTool.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
