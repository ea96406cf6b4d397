package org.nearmirror.stats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.nearmirror.stats.Unusable.guarded;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.h2.mvstore.Cursor;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.jspecify.annotations.Nullable;

/**
 * One server's counts of one month, in a file like {@code 2026-12.mv}. For one thread at a time.
 *
 * <p>It is an H2 MVStore whose store version is 1. Each {@link Dimension} has a map, called by its
 * plural, from names to byte arrays. An array holds three of MVStore's variable-length numbers for
 * each day that has a count: the day of the month, the downloads and the bytes. It ends in the
 * big-endian CRC-32 of the name in UTF-8 and of those numbers, since MVStore has no checksum of a
 * page's content. The key {@code room} of the map {@code limits} is the {@link #room} in use.
 */
final class MonthFile implements AutoCloseable {
  private static final int VERSION = 1;
  private static final String ENDING = ".mv";
  private static final Pattern NAME = Pattern.compile("\\d{4}-(0[1-9]|1[0-2])\\.mv");
  private static final String ROOM = "room";

  /** Replaced pages stay this long, so that a copy made meanwhile is whole. */
  private static final int RETENTION_MILLIS = 10_000;

  /** The room for names grows day by day, so that a flood of them spoils that day alone. */
  private static final long FIRST_ROOM = 64_000_000;

  private static final long DAILY_ROOM = 2_000_000;

  final YearMonth month;
  private final MVStore store;
  private final Map<Dimension, MVMap<String, byte[]>> maps = new EnumMap<>(Dimension.class);
  private final MVMap<String, String> limits;

  private MonthFile(YearMonth month, MVStore store) {
    this.month = month;
    this.store = store;
    // MVStore silently goes back to an older state, or to none, where it cannot read the newest.
    long promised = DataUtils.readHexLong(store.getStoreHeader(), "version", 0);
    if (store.getStoreVersion() > VERSION) {
      throw new Unusable(month, "it is from a newer Nearmirror", false, null);
    }
    if (store.getCurrentVersion() < promised || (promised > 0 && store.getStoreVersion() == 0)) {
      throw new IllegalStateException("its newest part is missing");
    }
    for (Dimension dimension : Dimension.values()) {
      maps.put(
          dimension,
          store.openMap(
              dimension.plural(),
              new MVMap.Builder<String, byte[]>()
                  .keyType(BoundedType.TEXT)
                  .valueType(BoundedType.BYTES)));
    }
    limits =
        store.openMap(
            "limits",
            new MVMap.Builder<String, String>()
                .keyType(BoundedType.TEXT)
                .valueType(BoundedType.TEXT));
    if (!store.isReadOnly()) {
      store.setStoreVersion(VERSION);
      store.setRetentionTime(RETENTION_MILLIS);
      store.setVersionsToKeep(1);
    }
  }

  /** Opens a file, and makes it if it is to be written. Any method may throw {@link Unusable}. */
  static MonthFile open(Path file, YearMonth month, boolean writes) {
    MVStore.Builder builder =
        new MVStore.Builder()
            .fileName(file.toAbsolutePath().toString())
            .autoCommitDisabled()
            .autoCommitBufferSize(0)
            .cacheSize(writes ? 4 : 0)
            .compress();
    MVStore store = guarded(month, writes ? builder::open : builder.readOnly()::open);
    try {
      return guarded(month, () -> new MonthFile(month, store));
    } catch (Unusable e) {
      store.closeImmediately();
      throw e;
    }
  }

  static Path in(Path folder, YearMonth month) {
    return folder.resolve(month + ENDING);
  }

  /** Returns the months that a folder has files of. An empty file is one that is being made. */
  static NavigableMap<YearMonth, Path> list(Path folder) throws IOException {
    NavigableMap<YearMonth, Path> found = new TreeMap<>();
    try (Stream<Path> files = Files.list(folder)) {
      files
          .filter(file -> NAME.matcher(file.getFileName().toString()).matches())
          .filter(file -> file.toFile().length() > 0)
          .forEach(
              file ->
                  found.put(
                      YearMonth.parse(file.getFileName().toString().replace(ENDING, "")), file));
    }
    return found;
  }

  /** Returns what a file's name takes of the room for names: its length, and its upkeep. */
  static int room(String name) {
    return name.length() + 64;
  }

  boolean writes() {
    return !store.isReadOnly();
  }

  long size(Dimension dimension) {
    return requireNonNull(maps.get(dimension)).sizeAsLong();
  }

  /** Adds to a day's count. A new file that finds no room counts as {@link Dimension#UNNAMED}. */
  void add(Dimension dimension, String name, LocalDate day, Count count) {
    MVMap<String, byte[]> map = requireNonNull(maps.get(dimension));
    run(
        () -> {
          boolean fits = dimension != Dimension.FILE || map.containsKey(name) || admit(name, day);
          String key = fits ? name : Dimension.UNNAMED;
          NavigableMap<LocalDate, Count> days = decode(key, map.get(key));
          days.merge(day, count, Count::plus);
          map.put(key, encode(key, days));
        });
  }

  private boolean admit(String name, LocalDate day) {
    long used = Long.parseLong(limits.getOrDefault(ROOM, "0")) + room(name);
    boolean fits = used <= FIRST_ROOM + DAILY_ROOM * day.getDayOfMonth();
    if (fits) {
      limits.put(ROOM, Long.toString(used));
    }
    return fits;
  }

  /** Writes all that was added, or none of it. */
  void commit() {
    run(store::commit);
  }

  /** Gathers the pages that are left in mostly replaced parts of the file, and syncs. */
  void settle() {
    run(
        () -> {
          if (store.compact(50, 1 << 20)) {
            store.commit();
          }
          store.sync();
        });
  }

  NavigableMap<LocalDate, Count> get(Dimension dimension, String name) {
    return guarded(month, () -> decode(name, requireNonNull(maps.get(dimension)).get(name)));
  }

  /** Returns a reader that stands on the first name. */
  Names names(Dimension dimension) {
    return new Names(guarded(month, () -> requireNonNull(maps.get(dimension)).cursor(null)));
  }

  /** Reads a dimension in the order of its names. */
  final class Names {
    private final Cursor<String, byte[]> cursor;

    /** Null at the end. */
    @Nullable String name;

    NavigableMap<LocalDate, Count> days = new TreeMap<>();

    private Names(Cursor<String, byte[]> cursor) {
      this.cursor = cursor;
      advance();
    }

    void advance() {
      run(
          () -> {
            String next = cursor.hasNext() ? cursor.next() : null;
            if (next != null) {
              if (name != null && next.compareTo(name) <= 0) {
                throw new IllegalStateException("names are out of order");
              }
              days = decode(next, cursor.getValue());
            }
            name = next;
          });
    }
  }

  private static byte[] encode(String name, NavigableMap<LocalDate, Count> days) {
    ByteBuffer value = ByteBuffer.allocate(21 * days.size() + Integer.BYTES);
    days.forEach(
        (day, count) -> {
          DataUtils.writeVarInt(value, day.getDayOfMonth());
          DataUtils.writeVarLong(value, count.downloads());
          DataUtils.writeVarLong(value, count.bytes());
        });
    value.putInt(checksum(name, value.array(), value.position()));
    return Arrays.copyOf(value.array(), value.position());
  }

  private NavigableMap<LocalDate, Count> decode(String name, byte @Nullable [] bytes) {
    NavigableMap<LocalDate, Count> days = new TreeMap<>();
    if (bytes != null) {
      ByteBuffer value = ByteBuffer.wrap(bytes);
      int end = bytes.length - Integer.BYTES;
      if (value.getInt(end) != checksum(name, bytes, end)) {
        throw new IllegalStateException("wrong checksum");
      }
      while (value.position() < end) {
        LocalDate day = month.atDay(DataUtils.readVarInt(value));
        Count count = new Count(DataUtils.readVarLong(value), DataUtils.readVarLong(value));
        if (count.downloads() < 0 || count.bytes() < 0) {
          throw new IllegalStateException("a negative count");
        }
        days.put(day, count);
      }
    }
    return days;
  }

  private static int checksum(String name, byte[] numbers, int length) {
    CRC32 crc = new CRC32();
    crc.update(name.getBytes(UTF_8));
    crc.update(numbers, 0, length);
    return (int) crc.getValue();
  }

  private void run(Runnable work) {
    guarded(
        month,
        () -> {
          work.run();
          return true;
        });
  }

  /** Drops what was not committed. */
  @Override
  public void close() {
    try {
      if (!store.hasUnsavedChanges()) {
        run(store::close);
      }
    } catch (Unusable expected) {
      // Each commit has left it whole. Closing only makes it smaller.
    }
    store.closeImmediately();
  }
}
