package org.nearmirror.example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.nearmirror.testing.Eventually;
import org.nearmirror.testing.Needs;

/** A child process whose output, errors included, goes to a file. */
public final class Program implements AutoCloseable {
  public static final Path THIS_JAVA = Path.of(System.getProperty("java.home"));
  public static final Path TOOL = Needs.project("table-tool/target/table-tool.jar");
  public static final Path SERVER = Needs.project("proxy-plugin/target/nearmirror-server.jar");

  /** These processes are short-lived, so a quick start counts for more than speed. */
  private static final List<String> QUICK_START =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC");

  private static final Duration PATIENCE = Duration.ofMinutes(3);

  private final Process process;
  private final Path log;

  private Program(Process process, Path log) {
    this.process = process;
    this.log = log;
  }

  public static Program start(Path folder, Object... command) throws IOException {
    return start(folder, Map.of(), command);
  }

  /** Starts a command in a folder. An argument that is a list stands for its elements. */
  public static Program start(Path folder, Map<String, String> environment, Object... command)
      throws IOException {
    Path log = Files.createTempFile(folder, "output", ".log");
    ProcessBuilder builder =
        new ProcessBuilder(Stream.of(command).flatMap(Program::words).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().putAll(environment);
    return new Program(builder.start(), log);
  }

  private static Stream<String> words(Object argument) {
    return argument instanceof List<?> list
        ? list.stream().flatMap(Program::words)
        : Stream.of(argument.toString());
  }

  /** Runs a command that must succeed, and returns its output. */
  public static String run(Path folder, Object... command) throws Exception {
    try (Program program = start(folder, command)) {
      return program.succeed();
    }
  }

  public static String tool(Path folder, Object... arguments) throws Exception {
    return run(folder, java(THIS_JAVA), "-jar", TOOL, List.of(arguments));
  }

  public static List<Object> java(Path home) {
    return List.of(home.resolve("bin/java"), QUICK_START);
  }

  /** Returns a JDK by its version: this one, the one in JAVA25_HOME, or one in /usr/lib/jvm. */
  public static Path javaHome(int version) throws IOException {
    String named = System.getenv("JAVA" + version + "_HOME");
    if (named != null || Runtime.version().feature() == version) {
      return named != null ? Path.of(named) : THIS_JAVA;
    }
    File[] installed = new File("/usr/lib/jvm").listFiles();
    for (File home : installed == null ? new File[0] : installed) {
      Path release = home.toPath().resolve("release");
      if (Files.exists(release)
          && Files.readString(release).contains("JAVA_VERSION=\"" + version)) {
        return home.toPath();
      }
    }
    Needs.require(false, "Java " + version + " is not installed; set JAVA" + version + "_HOME");
    throw new AssertionError();
  }

  public static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  /** Waits until it listens on a loopback port. */
  public Program listeningOn(int port) throws Exception {
    try {
      Eventually.holds(
          () -> {
            if (!process.isAlive()) {
              throw new IllegalStateException("it ended:\n" + output());
            }
            new Socket(InetAddress.getLoopbackAddress(), port).close();
          });
    } catch (IOException e) {
      close();
      throw new AssertionError("it does not listen:\n" + output(), e);
    }
    return this;
  }

  /** Waits until it prints something, and returns the pattern's first group. */
  public String await(Pattern pattern) throws Exception {
    for (long start = System.nanoTime(); ; Thread.sleep(20)) {
      boolean waiting = process.isAlive() && System.nanoTime() - start < PATIENCE.toNanos();
      Matcher printed = pattern.matcher(output());
      if (printed.find()) {
        return printed.group(1);
      }
      assertThat(waiting).as("expected %s in:%n%s", pattern, output()).isTrue();
    }
  }

  /** Closes its input, and returns its exit status. */
  public int finish() throws Exception {
    process.getOutputStream().close();
    assertThat(process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)).as("ends in time").isTrue();
    return process.exitValue();
  }

  public String succeed() throws Exception {
    int status = finish();
    assertThat(status).as("%s", output()).isZero();
    return output();
  }

  public long pid() {
    return process.pid();
  }

  public String output() throws IOException {
    return new String(Files.readAllBytes(log), UTF_8);
  }

  @Override
  public void close() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroy();
    if (process.onExit().completeOnTimeout(process, 10, TimeUnit.SECONDS).join().isAlive()) {
      process.destroyForcibly();
    }
    children.forEach(ProcessHandle::destroy);
  }
}
