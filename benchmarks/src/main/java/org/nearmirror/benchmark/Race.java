package org.nearmirror.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nearmirror.jetty.MirrorServer;

/**
 * Servers side by side under wrk: each pinned to core 0, with wrk and the mirrors on core 1, warmed
 * up, and then measured in turn, round after round.
 */
final class Race implements AutoCloseable {
  private static final int WARM_UP_SECONDS = Integer.getInteger("warmup", 20);
  private static final int ROUND_SECONDS = Integer.getInteger("seconds", 1);
  private static final int ROUNDS = Integer.getInteger("rounds", 21);
  private static final Pattern RATE =
      Pattern.compile("(?s)(\\d+) requests in.*Requests/sec:\\s+([\\d.]+)");

  /** A server's rate, and its CPU time for a request, which holds even where wrk is the limit. */
  private record Score(double perSecond, double cpuMicros) {}

  private record Contestant(int port, Process process, AtomicLong answered) {
    Contestant(int port, Process process) {
      this(port, process, new AtomicLong());
    }

    Duration cpu() {
      return process.info().totalCpuDuration().orElseThrow();
    }
  }

  private final Path folder;
  private final List<Process> processes = new ArrayList<>();
  private final Map<String, Contestant> contestants = new LinkedHashMap<>();

  Race(Path folder) {
    this.folder = folder;
  }

  /** Starts nginx as all the mirrors at once: /m7/f is the file f under the root. */
  void startMirrors(Path root) throws IOException, InterruptedException {
    startNginx(
        "mirrors",
        1,
        Workload.MIRROR_PORT,
        "sendfile on;",
        "root " + root + "; rewrite ^/m\\d+(/.*) $1 break;");
  }

  void addNginx(String name, String http, String location)
      throws IOException, InterruptedException {
    int port = freePort();
    contestants.put(name, new Contestant(port, startNginx(name, 0, port, http, location)));
  }

  /** Adds a {@link LoadServer}; the settings are those inside nearmirror { }. */
  void addJetty(String name, String kind, String settings)
      throws IOException, InterruptedException {
    addJetty(name, kind, settings, System.getProperty("java.class.path"));
  }

  /**
   * As {@link #addJetty(String, String, String)}, from any build. The kind "server" is the
   * standalone server.
   */
  void addJetty(String name, String kind, String settings, String classPath)
      throws IOException, InterruptedException {
    int port = freePort();
    Path config =
        Files.writeString(
            folder.resolve(port + ".conf"),
            "nearmirror {\nserver.port = " + port + "\n" + settings + "\n}\n");
    List<String> command = new ArrayList<>(List.of(Workload.JAVA, "-Xms256m", "-Xmx256m"));
    Pattern.compile(" ")
        .splitAsStream(System.getProperty("server.options", ""))
        .filter(option -> !option.isEmpty())
        .forEach(command::add);
    command.addAll(List.of("-cp", classPath));
    command.addAll(
        kind.equals("server")
            ? List.of(MirrorServer.class.getName())
            : List.of(LoadServer.class.getName(), kind, "" + port));
    command.add(config.toString());
    contestants.put(name, new Contestant(port, start(name.replace('/', '-'), 0, port, command)));
  }

  private Process startNginx(String name, int core, int port, String http, String location)
      throws IOException, InterruptedException {
    Path config =
        Files.writeString(
            folder.resolve(name + ".nginx"),
            """
            daemon off; master_process off; pid %s.pid; events { worker_connections 4096; }
            http { access_log off; keepalive_requests 100000000; %s
              server { listen 127.0.0.1:%d backlog=1024; location / { %s } } }
            """
                .formatted(name, http, port, location));
    return start(
        name,
        core,
        port,
        List.of("nginx", "-e", "stderr", "-p", folder.toString(), "-c", config.toString()));
  }

  private Process start(String name, int core, int port, List<String> command)
      throws IOException, InterruptedException {
    Path log = folder.resolve(name + ".log");
    Process process = pinned(core, command).redirectOutput(log.toFile()).start();
    processes.add(process);
    for (int tries = 0; tries < 3000 && process.isAlive(); tries++) {
      try {
        new Socket(InetAddress.getLoopbackAddress(), port).close();
        return process;
      } catch (IOException notYet) {
        Thread.sleep(100);
      }
    }
    throw new IOException(name + " did not start: " + Files.readString(log));
  }

  private static ProcessBuilder pinned(int core, List<String> command) {
    return new ProcessBuilder(
            Stream.concat(Stream.of("taskset", "-c", "" + core), command.stream()).toList())
        .redirectErrorStream(true);
  }

  static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  int port(String name) {
    return requireNonNull(contestants.get(name)).port();
  }

  /** Warms every contestant up, measures them, and prints each beside the first. */
  void run(String path, String... options) throws IOException, InterruptedException {
    for (Map.Entry<String, Contestant> entry : contestants.entrySet()) {
      for (int second = 0;
          second < (entry.getKey().endsWith("nginx") ? 1 : WARM_UP_SECONDS);
          second++) {
        wrk(entry.getValue(), 1, path, options);
        awaitIdle(entry.getValue());
      }
    }
    measure(path, options);
  }

  /**
   * Measures them again, beside two busy loops on their core. wrk needs more time for a request
   * than nginx does, so only with a part of a core is every server the limit.
   */
  void runOnAThirdOfTheCore(String path, String... options)
      throws IOException, InterruptedException {
    for (int i = 0; i < 2; i++) {
      processes.add(pinned(0, List.of("sh", "-c", "while :; do :; done")).start());
    }
    System.out.println("On a third of the core:");
    measure(path, options);
  }

  private void measure(String path, String... options) throws IOException, InterruptedException {
    List<String> order = new ArrayList<>(contestants.keySet());
    String yardstick = order.get(0);
    Map<String, List<Score>> scores = new LinkedHashMap<>();
    for (int round = 0; round < ROUNDS; round++) {
      for (String name : order) {
        scores
            .computeIfAbsent(name, first -> new ArrayList<>())
            .add(wrk(requireNonNull(contestants.get(name)), ROUND_SECONDS, path, options));
      }
      Collections.reverse(order);
    }
    scores.forEach((name, own) -> print(name, own, requireNonNull(scores.get(yardstick))));
  }

  /** Ratios are taken within each round, because a shared host's speed drifts between rounds. */
  private static void print(String name, List<Score> own, List<Score> yardstick) {
    List<Double> ratios =
        overRounds(round -> own.get(round).perSecond() / yardstick.get(round).perSecond());
    System.out.printf(
        "  %-18s %9.1f a second, ratio %.2f (quartiles %.2f and %.2f); %.1f us of CPU each, ratio %.2f%n",
        name,
        Workload.median(overRounds(round -> own.get(round).perSecond())),
        Workload.median(ratios),
        ratios.get(ROUNDS / 4),
        ratios.get(3 * ROUNDS / 4),
        Workload.median(overRounds(round -> own.get(round).cpuMicros())),
        Workload.median(
            overRounds(round -> yardstick.get(round).cpuMicros() / own.get(round).cpuMicros())));
  }

  private static List<Double> overRounds(IntFunction<Double> figure) {
    return IntStream.range(0, ROUNDS).mapToObj(figure).sorted().toList();
  }

  /** Lets the JIT compiler finish. On one loaded core it would be starved for a minute. */
  private static void awaitIdle(Contestant contestant) throws InterruptedException {
    Duration before;
    do {
      before = contestant.cpu();
      Thread.sleep(100);
    } while (contestant.cpu().minus(before).toMillis() > 30);
  }

  private static Score wrk(Contestant contestant, int seconds, String path, String... options)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(List.of("wrk", "-t1", "-d" + seconds + "s", "--timeout", "30s"));
    command.addAll(List.of(options));
    command.add("http://127.0.0.1:" + contestant.port() + path);
    command.add(contestant.answered().toString()); // so that a script can go on where it stopped
    Duration before = contestant.cpu();
    Process wrk = pinned(1, command).start();
    String report = new String(wrk.getInputStream().readAllBytes(), UTF_8);
    Matcher rate = RATE.matcher(report);
    if (wrk.waitFor() != 0
        || !rate.find()
        || report.contains("Non-2xx")
        || report.contains("Socket errors")) {
      throw new IOException("requests failed: " + report);
    }
    long requests = Long.parseLong(rate.group(1));
    contestant.answered().addAndGet(requests);
    Duration used = contestant.cpu().minus(before);
    return new Score(Double.parseDouble(rate.group(2)), 1000.0 * used.toMillis() / requests);
  }

  @Override
  public void close() {
    processes.forEach(Process::destroy);
    processes.forEach(process -> process.onExit().join());
  }
}
