package org.nearmirror.input.mesh;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.stream.MalformedJsonException;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.zip.GZIPOutputStream;
import org.nearmirror.file.AtomicFile;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.mesh.AtlasAnchors.Anchor;
import org.nearmirror.input.rtt.AtlasPings;
import org.nearmirror.input.rtt.AtlasPings.Ping;
import org.nearmirror.input.rtt.SampleDates;

/** Makes a {@link Mesh} file of the latest pings among RIPE Atlas' anchors. */
public final class AtlasMesh {
  public static final String DEFAULT_API = "https://atlas.ripe.net/api/v2/";

  private static final String TERMS =
      """
      The mesh is data of RIPE Atlas, a service of the RIPE NCC, under the RIPE Atlas Service Terms
      and Conditions. Commercial use needs the RIPE NCC's permission: see
      https://atlas.ripe.net/get-involved/commercial-use/""";

  /** At most; there is also no more than one request for each core. */
  private static final int AT_ONCE = 3;

  private static final double MAX_FAILED_SHARE = 0.2;

  /** When so many measurements in a row have used up their attempts, the server is left alone. */
  private static final int MAX_BUSY = 3;

  /** The latest result of an anchor that has been away for longer says little of today's routes. */
  private static final long STALE_SECONDS = 7L * SampleDates.SECONDS_A_DAY;

  private static final Comparator<Anchor> BY_ADDRESS = Comparator.comparing(Anchor::address);

  private final AtlasApi api;
  private final AtlasAnchors anchors;
  private final Reporter reporter;
  private final Queue<Long> waiting;
  private final AtomicInteger busy = new AtomicInteger();
  private final Queue<String> failures = new ConcurrentLinkedQueue<>();

  /** By target, and then by sender. */
  private final Map<Anchor, Map<Anchor, Double>> rtts = new TreeMap<>(BY_ADDRESS);

  private AtlasMesh(AtlasApi api, Reporter reporter) throws IOException {
    this.api = api;
    this.reporter = reporter;
    reporter.progress("listing RIPE Atlas' anchors", -1);
    anchors = new AtlasAnchors(api);
    waiting = new ConcurrentLinkedQueue<>(anchors.measurements());
  }

  /**
   * Shows the terms, and in some minutes writes the file, in gzip if its name ends in {@code .gz}.
   *
   * @throws InputException if that fails, and then any old file stays
   */
  public static void fetch(URI api, Path file, Reporter reporter) {
    fetch(api, file, reporter, AtlasMesh::sleep);
  }

  /** As the other, with the waits between requests left to the caller. */
  public static void fetch(URI url, Path file, Reporter reporter, Consumer<Duration> pause) {
    reporter.info(TERMS);
    // The file is opened first, so that a wrong path is found before the download.
    AtomicFile.write(file, out -> download(url, reporter, pause).write(out, file));
  }

  private static AtlasMesh download(URI url, Reporter reporter, Consumer<Duration> pause) {
    try (AtlasApi api = new AtlasApi(url, pause)) {
      AtlasMesh mesh = new AtlasMesh(api, reporter);
      mesh.download();
      return mesh;
    } catch (IOException e) {
      throw new InputException(
          url,
          "no mesh was fetched ("
              + e.getMessage()
              + "), so any old file is unchanged; check the URL, or try again later");
    }
  }

  private void download() throws IOException {
    int all = waiting.size();
    reporter.info("fetching the latest pings of " + all + " measurements, at most five a second");
    Parallel.forEachChunk(AT_ONCE, 1, (from, to) -> work());
    String failed =
        failures.size() + " of " + all + " measurements failed, the first with " + failures.peek();
    if (!waiting.isEmpty() || failures.size() > MAX_FAILED_SHARE * all) {
      throw new IOException(failed);
    }
    if (rtts.isEmpty()) {
      throw new IOException("it has no ping from one anchor to another");
    }
    if (!failures.isEmpty()) {
      reporter.warn(failed + "; the mesh does without them");
    }
  }

  /** Fetches measurements until none is left, or the server has had enough. */
  private void work() {
    int all = anchors.measurements().size();
    for (Long id; busy.get() < MAX_BUSY && (id = waiting.poll()) != null; ) {
      try {
        List<Ping> pings = new ArrayList<>();
        AtlasPings.read(
            new ByteArrayInputStream(api.get("measurements/" + id + "/latest/")), pings::add);
        add(pings);
        busy.set(0);
      } catch (AtlasApi.Denied | MalformedJsonException | EOFException e) {
        failures.add(String.valueOf(e.getMessage()));
      } catch (IOException e) {
        failures.add(String.valueOf(e.getMessage()));
        busy.incrementAndGet();
      }
      reporter.progress("fetching pings", 1 - (double) waiting.size() / all);
    }
  }

  private synchronized void add(List<Ping> pings) {
    // The median, since a probe's clock may be wrong.
    long[] times = pings.stream().mapToLong(Ping::time).sorted().toArray();
    for (Ping ping : pings) {
      Anchor from = anchors.senderOf(ping);
      Anchor to = anchors.targetOf(ping);
      boolean isStale = ping.time() < times[times.length / 2] - STALE_SECONDS;
      if (from != null && to != null && !from.equals(to) && ping.ms() > 0 && !isStale) {
        rtts.computeIfAbsent(to, unused -> new TreeMap<>(BY_ADDRESS))
            .merge(from, ping.ms(), Math::min);
      }
    }
  }

  private void write(OutputStream out, Path file) throws IOException {
    GZIPOutputStream gzip = file.toString().endsWith(".gz") ? new GZIPOutputStream(out) : null;
    Writer text = new BufferedWriter(new OutputStreamWriter(gzip == null ? out : gzip, UTF_8));
    text.write(String.join(",", Mesh.COLUMNS) + "\n");
    long pairs = 0;
    for (Map.Entry<Anchor, Map<Anchor, Double>> target : rtts.entrySet()) {
      String to = cells(target.getKey());
      for (Map.Entry<Anchor, Double> ping : target.getValue().entrySet()) {
        double ms = Math.max(0.01, Math.rint(100 * ping.getValue()) / 100);
        text.write(cells(ping.getKey()) + "," + to + "," + plain(ms) + "\n");
        pairs++;
      }
    }
    text.flush();
    if (gzip != null) {
      gzip.finish();
    }
    reporter.info(file + ": " + pairs + " RTTs to " + rtts.size() + " anchors");
  }

  private static String cells(Anchor anchor) {
    return anchor.address()
        + ","
        + plain(anchor.location().latitude())
        + ","
        + plain(anchor.location().longitude());
  }

  private static String plain(double number) {
    return BigDecimal.valueOf(number).toPlainString();
  }

  private static void sleep(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
