package org.nearmirror.health;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Map;
import java.util.TreeMap;
import org.nearmirror.file.AtomicFile;
import org.nearmirror.file.InputException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The latency table on disk, which several processes may share. Each in turn locks it, takes the
 * entries that are newer than its own, and writes back the union. An update can be lost, which a
 * statistical hint can bear. docs/how-mirrors-are-timed.md has the format.
 */
public final class LatencyFile {
  private static final Logger LOG = LoggerFactory.getLogger(LatencyFile.class);
  private static final String FORMAT = "nearmirror-latency";
  private static final int VERSION = 1;
  private static final int MAX_SIZE = 16 << 20;
  private static final Duration KEPT_FOR = Duration.ofDays(30);
  private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

  private final Path file;
  private final InstantSource clock;
  private String lastWarning = "";

  public LatencyFile(Path file, InstantSource clock) {
    this.file = file;
    this.clock = clock;
  }

  /** Merges the file and the table. Never waits for the lock, and never throws. */
  public synchronized void synchronize(LatencyTable table) {
    // The lock is on a file beside it, because the file itself is replaced by renaming.
    try (FileChannel channel =
            FileChannel.open(
                sibling(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        FileLock lock = channel.tryLock()) {
      merge(table, lock != null);
      lastWarning = "";
    } catch (OverlappingFileLockException heldInThisJvm) {
      LOG.debug("{} is locked; its turn comes next time", file);
    } catch (IOException e) {
      warn(file + ": cannot be kept (" + e + "); make its folder writable, or unset latency.file");
    } catch (InputException e) {
      warn(String.valueOf(e.getMessage()));
    }
  }

  private void merge(LatencyTable table, boolean locked) throws IOException {
    Map<String, Health> stored = read(locked);
    Map<String, Health> merged = new TreeMap<>(stored);
    long now = clock.millis();
    merged.values().removeIf(health -> health.updatedAt() > now + CLOCK_SKEW.toMillis());
    for (Endpoint endpoint : table.endpoints()) {
      Health theirs = merged.getOrDefault(endpoint.base(), Health.UNKNOWN);
      endpoint.update(ours -> theirs.updatedAt() > ours.updatedAt() ? theirs : ours);
      merged.put(endpoint.base(), endpoint.health());
    }
    merged
        .values()
        .removeIf(
            health -> health.updatedAt() < now - KEPT_FOR.toMillis() || health.updatedAt() == 0);
    if (locked && !merged.equals(stored)) {
      AtomicFile.write(file, out -> out.write(format(merged).getBytes(UTF_8)));
    }
  }

  private Map<String, Health> read(boolean locked) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_SIZE);
    } catch (NoSuchFileException e) {
      return Map.of();
    }
    try {
      return bytes.length == 0
          ? Map.of()
          : parse(JsonParser.parseString(new String(bytes, UTF_8)).getAsJsonObject());
    } catch (InputException tooNew) {
      throw tooNew;
    } catch (RuntimeException damaged) {
      if (locked) {
        Files.move(file, sibling(".damaged"), StandardCopyOption.REPLACE_EXISTING);
        LOG.warn(
            "{} is damaged; it is set aside as {}, and latencies are measured afresh",
            file,
            sibling(".damaged"));
      }
      return Map.of();
    }
  }

  private Map<String, Health> parse(JsonObject document) {
    int version = document.get(FORMAT).getAsInt();
    if (version > VERSION) {
      throw new InputException(
          file,
          "format "
              + version
              + " is newer than this release reads, so the file is left alone; upgrade, or name another latency.file");
    }
    Map<String, Health> entries = new TreeMap<>();
    document
        .getAsJsonObject("endpoints")
        .asMap()
        .forEach((base, entry) -> entries.put(base, health(entry.getAsJsonObject())));
    return entries;
  }

  private static Health health(JsonObject entry) {
    JsonObject fault = entry.getAsJsonObject("fault");
    return new Health(
        new LatencyEstimate(
            number(entry, "mean"), number(entry, "variance"), (long) number(entry, "samples")),
        number(entry, "usual"),
        (long) number(entry, "sampledAt"),
        (long) number(entry, "updatedAt"),
        fault == null
            ? null
            : new Fault(
                Fault.Kind.valueOf(fault.get("kind").getAsString()),
                fault.get("reason").getAsString(),
                Duration.ZERO),
        (int) number(entry, "streak"),
        (int) Math.min(20, number(entry, "doublings")),
        (long) number(entry, "retryAt"));
  }

  private static double number(JsonObject entry, String name) {
    double number = entry.get(name).getAsDouble();
    if (!(number >= 0 && number < 1e15)) {
      throw new IllegalArgumentException(name);
    }
    return number;
  }

  private static String format(Map<String, Health> entries) {
    JsonObject endpoints = new JsonObject();
    entries.forEach((base, health) -> endpoints.add(base, json(health)));
    JsonObject document = new JsonObject();
    document.addProperty(FORMAT, VERSION);
    document.add("endpoints", endpoints);
    return document + "\n";
  }

  private static JsonObject json(Health health) {
    JsonObject entry = new JsonObject();
    entry.addProperty("mean", health.estimate().mean());
    entry.addProperty("variance", health.estimate().variance());
    entry.addProperty("samples", health.estimate().samples());
    entry.addProperty("usual", health.usualMillis());
    entry.addProperty("sampledAt", health.sampledAt());
    entry.addProperty("updatedAt", health.updatedAt());
    entry.addProperty("streak", health.streak());
    entry.addProperty("doublings", health.doublings());
    entry.addProperty("retryAt", health.retryAt());
    Fault fault = health.fault();
    if (fault != null) {
      JsonObject why = new JsonObject();
      why.addProperty("kind", fault.kind().name());
      why.addProperty("reason", fault.reason());
      entry.add("fault", why);
    }
    return entry;
  }

  private Path sibling(String suffix) {
    return file.resolveSibling(file.getFileName() + suffix);
  }

  private void warn(String message) {
    if (!message.equals(lastWarning)) {
      LOG.warn(message);
      lastWarning = message;
    }
  }
}
