package org.nearmirror.output.compile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;
import java.util.zip.Checksum;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.AtomicFile;
import org.nearmirror.file.InputException;
import org.nearmirror.input.DigestReader;
import org.nearmirror.input.DigestWriter;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.geo.Geography;
import org.nearmirror.input.routing.Routing;
import org.nearmirror.rank.DataFiles;

/**
 * Reads routing and geolocation files, and keeps the result on disk for the next time that their
 * content is the same. Whatever goes wrong with what is kept, the files are just read again.
 */
public final class DigestCache {
  /** Keeps nothing. */
  public static final DigestCache NONE = new DigestCache(Path.of(""), Long.MAX_VALUE);

  /** To be raised when a digest's layout changes, or what a reader makes of a file. */
  private static final int VERSION = 3;

  /** Less than this is read as quickly as its digest. */
  private static final long WORTH_KEEPING = 1 << 20;

  /** So many digests of each kind are kept: those that were used last. */
  private static final int KEPT = 3;

  private final Path folder;
  private final long leastBytes;

  /** Keeps the digests in a folder of their own, within the one that holds downloads. */
  public DigestCache(Path cache) {
    this(cache, WORTH_KEEPING);
  }

  DigestCache(Path cache, long leastBytes) {
    folder = cache.resolve("digests");
    this.leastBytes = leastBytes;
  }

  /** The routing files' content, and the geolocation files' {@link Geography#with} those routes. */
  record Digests(Routing routing, Geography geography) {}

  /** A geography, and the key of the routes that it has; empty if they have none. */
  private record Kept(Slot slot, Geography geography, String routingKey) {
    void save(Reporter reporter) {
      slot.save(
          out -> {
            geography.writeTo(out, slot.files);
            out.putText(routingKey);
          },
          reporter);
    }
  }

  /** As {@link Routing#read} and {@link Geography#readAny}, side by side. */
  Digests read(DataFiles files, Reporter reporter) {
    Supplier<Kept> readGeography = Parallel.start(() -> kept(files.geo(), reporter));
    Slot routes = new Slot("routing", files.routing(), files.allowTruncated());
    Routing routing = routing(routes, reporter);
    Kept kept = readGeography.get();
    if (kept.routingKey().equals(routes.key)) {
      return new Digests(routing, kept.geography());
    }
    // Routes change more often than places. The digest of those is then split anew, not read anew.
    Geography geography = kept.geography().with(routing.routes());
    String routingKey = routes.isCurrent() ? requireNonNull(routes.key) : "";
    new Kept(kept.slot(), geography, routingKey).save(reporter);
    return new Digests(routing, geography);
  }

  /** As {@link Routing#read}. */
  public Routing routing(List<Path> files, boolean allowTruncated, Reporter reporter) {
    return routing(new Slot("routing", files, allowTruncated), reporter);
  }

  private static Routing routing(Slot slot, Reporter reporter) {
    Routing kept = slot.load(in -> Routing.readFrom(in, slot.files));
    if (kept != null) {
      return kept;
    }
    Routing routing = Routing.read(slot.files, slot.allowTruncated, reporter);
    slot.save(out -> routing.writeTo(out, slot.files), reporter);
    return routing;
  }

  /** As {@link Geography#readAny}, but it may have the routes of an earlier compile. */
  public Geography geography(List<Path> files, Reporter reporter) {
    Kept kept = kept(files, reporter);
    if (kept.routingKey().isEmpty()) {
      kept.save(reporter);
    }
    return kept.geography();
  }

  private Kept kept(List<Path> files, Reporter reporter) {
    Slot slot = new Slot("geography", files, false);
    Kept kept = slot.load(in -> new Kept(slot, Geography.readFrom(in, files), in.getText()));
    return kept != null ? kept : new Kept(slot, Geography.readAny(files, reporter), "");
  }

  /** Where the digest of some files is kept. */
  private final class Slot {
    final String kind;
    final List<Path> files;
    final boolean allowTruncated;
    final @Nullable String key;

    Slot(String kind, List<Path> files, boolean allowTruncated) {
      this.kind = kind;
      this.files = files;
      this.allowTruncated = allowTruncated;
      key = key(files, allowTruncated);
    }

    private String name() {
      return kind + "-" + key;
    }

    /** A file that changed while it was read must not be kept under its old content's key. */
    boolean isCurrent() {
      return key != null && key.equals(key(files, allowTruncated));
    }

    <T> @Nullable T load(Function<DigestReader, T> content) {
      Path file = folder.resolve(name());
      if (key == null || !Files.isRegularFile(file)) {
        return null;
      }
      try (FileChannel channel = FileChannel.open(file)) {
        T kept = content.apply(new DigestReader(channel, name()));
        touch(file);
        return kept;
      } catch (IOException | RuntimeException damaged) {
        return null;
      }
    }

    void save(Consumer<DigestWriter> content, Reporter reporter) {
      if (files.stream().mapToLong(file -> file.toFile().length()).sum() < leastBytes
          || !isCurrent()) {
        return;
      }
      try {
        Files.createDirectories(folder);
        AtomicFile.write(
            folder.resolve(name()),
            bytes -> {
              DigestWriter out = new DigestWriter(bytes, name());
              content.accept(out);
              out.finish();
            });
        keepLatest(kind);
      } catch (IOException | UncheckedIOException | InputException e) {
        reporter.warn(
            "cannot write to "
                + folder
                + ", so the next compile will be as slow as this one; name another folder with --cache");
      }
    }
  }

  /** Returns null if nothing is kept, and for files that cannot be read twice. */
  private @Nullable String key(List<Path> files, boolean allowTruncated) {
    if (leastBytes == Long.MAX_VALUE || !files.stream().allMatch(Files::isRegularFile)) {
      return null;
    }
    // Two checksums of different polynomials: against accidents as good as a hash, and far quicker.
    List<Checksum> sums = List.of(new CRC32C(), new CRC32());
    String head =
        VERSION
            + " "
            + build()
            + " "
            + allowTruncated
            + " "
            + files.stream().map(file -> file.toFile().length()).toList();
    sums.forEach(sum -> sum.update(head.getBytes(UTF_8)));
    ByteBuffer chunk = ByteBuffer.allocateDirect(1 << 18);
    for (Path file : files) {
      try (FileChannel in = FileChannel.open(file)) {
        while (in.read(chunk.clear()) >= 0) {
          chunk.flip();
          sums.forEach(sum -> sum.update(chunk.rewind()));
        }
      } catch (IOException unreadable) {
        return null; // reading it will say why
      }
    }
    return "%08x%08x".formatted(sums.get(0).getValue(), sums.get(1).getValue());
  }

  /** Tells one jar of this tool from another, so that an upgrade never meets an old digest. */
  private static String build() {
    File jar = new File(System.getProperty("java.class.path", ""));
    return jar.isFile() ? jar.length() + " " + jar.lastModified() : "";
  }

  private static void touch(Path file) {
    try {
      Files.setLastModifiedTime(file, FileTime.from(Instant.now()));
    } catch (IOException expected) {
      // In a folder that cannot be written, nothing is deleted either.
    }
  }

  /** What a killed run left half-written has the kind in its name too, and goes the same way. */
  private void keepLatest(String kind) throws IOException {
    try (Stream<Path> all = Files.list(folder)) {
      Map<Path, Long> times =
          all.filter(file -> file.getFileName().toString().contains(kind + "-"))
              .collect(Collectors.toMap(file -> file, file -> file.toFile().lastModified()));
      for (Map.Entry<Path, Long> old :
          times.entrySet().stream()
              .sorted(Map.Entry.<Path, Long>comparingByValue().reversed())
              .skip(KEPT)
              .toList()) {
        Files.deleteIfExists(old.getKey());
      }
    }
  }
}
