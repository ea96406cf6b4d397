package org.nearmirror.benchmark;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.nearmirror.file.AtomicFile;
import org.nearmirror.input.Reporter;
import org.nearmirror.jetty.MirrorServer;
import org.nearmirror.output.scan.Scan;
import org.nearmirror.output.scan.ScanOptions;

/**
 * The standalone server with everything on, under steady downloads. Meanwhile files are replaced at
 * the same size, mirrors flap, prune and sync, the table, the inventory and the certificate are
 * replaced, the disk for statistics fills, and the server is restarted once. Linux only.
 *
 * <p>A mirror can fail after a client was sent to it, so clients try again, as apt does. A wrong
 * byte ends the run, and so does a download that fails each try outside the restart.
 */
public final class SiteSoak {
  private static final int FILES = 200;
  private static final int MIRRORS = 4;
  private static final int CLIENTS = 4;

  /** A mirror that holds some version of each file in memory. */
  private static final class Volunteer {
    final Map<String, byte[]> files = new ConcurrentHashMap<>();
    final HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 100);
    volatile boolean failing;

    Volunteer(Executor threads) throws IOException {
      server.createContext("/", this::answer);
      server.setExecutor(threads);
      server.start();
    }

    private void answer(HttpExchange exchange) throws IOException {
      byte[] file = failing ? null : files.get(exchange.getRequestURI().getPath().substring(1));
      if (file == null) {
        exchange.sendResponseHeaders(failing ? 500 : 404, -1);
      } else if (exchange.getRequestMethod().equals("HEAD")) {
        exchange.getResponseHeaders().set("Content-Length", String.valueOf(file.length));
        exchange.sendResponseHeaders(200, -1);
      } else {
        exchange.sendResponseHeaders(200, file.length);
        exchange.getResponseBody().write(file);
      }
      exchange.close();
    }
  }

  private final Path folder;
  private final Path stats;
  private final List<Volunteer> mirrors = new ArrayList<>();
  private final AtomicIntegerArray versions = new AtomicIntegerArray(FILES);
  private final AtomicLong downloads = new AtomicLong();
  private final AtomicLong fromMirrors = new AtomicLong();
  private final AtomicLong retries = new AtomicLong();
  private final Random random = new Random(1);
  private final int port = Race.freePort();
  private final int tlsPort = Race.freePort();
  private volatile boolean running = true;
  private volatile long restartedAt;

  private SiteSoak(Path folder, Path stats) throws IOException {
    this.folder = folder;
    this.stats = stats;
  }

  /**
   * Arguments: the seconds to run, and an empty folder on a file system of a few MB, which is
   * filled.
   */
  public static void main(String[] args) throws Exception {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    Path stats = Path.of(args[1]).toAbsolutePath();
    if (Files.getFileStore(stats).getTotalSpace() > 64 << 20) {
      throw new IllegalArgumentException(
          stats + " is on a disk of over 64 MB; mount a small tmpfs there");
    }
    new SiteSoak(Files.createTempDirectory(Workload.folder(), "site-soak"), stats)
        .run(Integer.parseInt(args[0]));
  }

  private void run(int seconds) throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      setUp(threads);
      soak(seconds, threads);
    } finally {
      mirrors.forEach(mirror -> mirror.server.stop(0));
      threads.shutdownNow();
    }
  }

  private void soak(int seconds, ExecutorService threads) throws Exception {
    Process server = start();
    try {
      List<Future<Boolean>> clients =
          IntStream.range(0, CLIENTS)
              .mapToObj(i -> threads.submit(() -> keepDownloading(new Random(i))))
              .toList();
      System.out.println(
          "seconds  downloads  from mirrors  retries  heap MB  threads  descriptors  mappings  problems");
      long start = System.nanoTime();
      for (int second = 1;
          second <= seconds && clients.stream().noneMatch(Future::isDone);
          second++) {
        Thread.sleep(Math.max(0, second * 1000L - (System.nanoTime() - start) / 1_000_000));
        change(second);
        if (second == seconds / 5) {
          fillTheDisk();
        } else if (second == seconds * 2 / 5 + 1) {
          Files.delete(stats.resolve("ballast"));
        } else if (second == seconds / 2 + 1) {
          restartedAt = Long.MAX_VALUE;
          server.destroy();
          server.waitFor();
          server = start();
        }
        if (second % Math.max(1, seconds / 10) == 0) {
          report(second, server);
        }
      }
      running = false;
      for (Future<Boolean> client : clients) {
        client.get();
      }
      System.out.println("no wrong byte, and no failed download outside the restart");
    } finally {
      server.destroy();
    }
  }

  private void setUp(Executor threads) throws Exception {
    Files.createDirectory(folder.resolve("origin"));
    for (int file = 0; file < FILES; file++) {
      publish(file);
    }
    while (mirrors.size() < MIRRORS) {
      mirrors.add(new Volunteer(threads));
      sync(mirrors.get(mirrors.size() - 1));
    }
    Files.writeString(
        folder.resolve("site.conf"),
        """
        nearmirror {
          table = mirrors.nmt, origin.root = origin, inventory.file = files.nmi, stats.folder = "%s"
          retry-window = 30s, measuring.enabled = true, documents { mirrorbits = true, mirrors = true }
          trusted-proxies = ["127.0.0.1"], status.allow = ["127.0.0.1"], probes.interval = 2s
          server { port = %d, tls { certificate = cert.pem, key = key.pem, port = %d } }
        }
        """
            .formatted(stats, port, tlsPort));
    change(0);
  }

  private Process start() throws Exception {
    Process server =
        new ProcessBuilder(
                Workload.JAVA,
                "-Xmx256m",
                "-cp",
                System.getProperty("java.class.path"),
                MirrorServer.class.getName(),
                folder.resolve("site.conf").toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.appendTo(folder.resolve("server.log").toFile()))
            .start();
    while (server.isAlive()) {
      try {
        problems();
        restartedAt = System.nanoTime();
        return server;
      } catch (IOException notYet) {
        Thread.sleep(100);
      }
    }
    throw new IOException("the server ended; see " + folder.resolve("server.log"));
  }

  /** The first mirror never fails or prunes, but it lags like the others. */
  private void change(int second) throws Exception {
    int file = random.nextInt(FILES);
    publish(file);
    Volunteer unsteady = mirrors.get(1 + random.nextInt(MIRRORS - 1));
    switch (random.nextInt(6)) {
      case 0 -> unsteady.failing = true;
      case 1 -> unsteady.files.keySet().removeIf(name -> random.nextInt(4) == 0);
      case 2, 3 -> sync(mirrors.get(random.nextInt(MIRRORS)));
      default -> unsteady.failing = false;
    }
    if (second % 3 == 0) {
      Workload.oneTier(
          folder.resolve("mirrors.nmt"),
          mirrors.stream()
              .map(mirror -> "http://127.0.0.1:" + mirror.server.getAddress().getPort() + "/")
              .toList());
    }
    if (second % 10 == 0) {
      Scan.run(
          folder.resolve("site.conf"),
          new ScanOptions(Set.of(), MIRRORS, 10_000, Duration.ofSeconds(2), Duration.ofSeconds(5)),
          Reporter.silent());
    }
    if (second % 30 == 0) {
      run(
          "openssl",
          "req",
          "-x509",
          "-newkey",
          "rsa:2048",
          "-nodes",
          "-subj",
          "/CN=localhost",
          "-addext",
          "subjectAltName=IP:127.0.0.1",
          "-keyout",
          "key.pem",
          "-out",
          "cert.pem");
    }
  }

  private static byte[] content(int file, int version) {
    return "%04d %08d\n".formatted(file, version).repeat(500).getBytes(US_ASCII);
  }

  private void publish(int file) {
    AtomicFile.write(
        folder.resolve("origin/f" + file), out -> out.write(content(file, versions.get(file) + 1)));
    versions.incrementAndGet(file);
  }

  private void sync(Volunteer mirror) {
    IntStream.range(0, FILES)
        .forEach(file -> mirror.files.put("f" + file, content(file, versions.get(file))));
  }

  private void fillTheDisk() {
    try (OutputStream ballast = Files.newOutputStream(stats.resolve("ballast"))) {
      while (true) {
        ballast.write(new byte[4096]);
      }
    } catch (IOException full) {
      System.out.println("the disk for statistics is full");
    }
  }

  private boolean keepDownloading(Random own) throws IOException, InterruptedException {
    while (running) {
      long began = System.nanoTime();
      int file = own.nextInt(FILES);
      String client = "10." + own.nextInt(256) + "." + own.nextInt(256) + ".1";
      int tries = 0;
      while (!download(file, client)) {
        retries.incrementAndGet();
        if (began < restartedAt) {
          Thread.sleep(100);
        } else if (++tries > MIRRORS) {
          throw new IOException("f" + file + " failed " + tries + " times");
        }
      }
      downloads.incrementAndGet();
      Thread.sleep(5);
    }
    return true;
  }

  /** A download is right if it is a whole version, and no older than when it began. */
  private boolean download(int file, String client) {
    int oldest = versions.get(file);
    try {
      HttpURLConnection connection = open("http://127.0.0.1:" + port + "/f" + file);
      connection.setRequestProperty("X-Forwarded-For", client);
      byte[] body;
      try (InputStream in = connection.getInputStream()) {
        body = in.readAllBytes();
      }
      if (IntStream.rangeClosed(oldest, versions.get(file) + 1)
          .noneMatch(version -> Arrays.equals(body, content(file, version)))) {
        throw new IllegalStateException("wrong bytes from " + connection.getURL());
      }
      fromMirrors.addAndGet(connection.getURL().getPort() == port ? 0 : 1);
      return true;
    } catch (IOException failed) {
      return false;
    }
  }

  private static HttpURLConnection open(String url) throws IOException {
    HttpURLConnection connection = (HttpURLConnection) URI.create(url).toURL().openConnection();
    connection.setReadTimeout(30_000);
    return connection;
  }

  private String problems() throws IOException {
    try (InputStream in = open("http://127.0.0.1:" + port + "/?mirrormetrics").getInputStream()) {
      return new String(in.readAllBytes(), US_ASCII)
          .replaceFirst("(?s).*\\nnearmirror_problems (\\d+).*", "$1");
    }
  }

  private void report(int second, Process server) throws Exception {
    // The present certificate must be served, soon after it was written.
    run(
        "curl",
        "-qsSf",
        "--retry",
        "20",
        "--retry-all-errors",
        "--retry-delay",
        "1",
        "--cacert",
        "cert.pem",
        "-o",
        "page",
        "https://127.0.0.1:" + tlsPort + "/?mirrorstats");
    Path process = Path.of("/proc", String.valueOf(server.pid()));
    long mappings =
        Files.readAllLines(process.resolve("maps")).stream()
            .filter(line -> line.contains("/nearmirror-") && line.contains("deleted"))
            .count();
    String histogram =
        run(
                Path.of(Workload.JAVA).resolveSibling("jcmd").toString(),
                "" + server.pid(),
                "GC.class_histogram")
            .strip();
    System.out.printf(
        "%7d %10d %13d %8d %8.1f %8d %12d %9d %9s%n",
        second,
        downloads.get(),
        fromMirrors.get(),
        retries.get(),
        Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1)) / 1e6,
        requireNonNull(process.resolve("task").toFile().list()).length,
        requireNonNull(process.resolve("fd").toFile().list()).length,
        mappings,
        problems());
  }

  private String run(String... command) throws IOException, InterruptedException {
    Process program =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
    String output = new String(program.getInputStream().readAllBytes(), UTF_8);
    if (program.waitFor() != 0) {
      throw new IOException(command[0] + " failed: " + output);
    }
    return output;
  }
}
