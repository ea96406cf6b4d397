package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.CRC32;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.ByteArrayDataType;
import org.h2.mvstore.type.StringDataType;
import org.nearmirror.stats.Days;
import org.nearmirror.stats.Dimension;
import org.nearmirror.stats.Snapshot;
import org.nearmirror.stats.Totals;

/**
 * A month of statistics. An input that starts as an MVStore does is the whole file. Any other is
 * one mirror's counts, and gets a good checksum and a sound file around it. A file that passes the
 * check must read to its end.
 */
public final class StatsFuzzer {
  private static final Path FOLDER = Path.of("stats");
  private static final Path FILE = FOLDER.resolve("2026-11.mv");

  private StatsFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) throws IOException {
    Files.createDirectories(FOLDER);
    Files.deleteIfExists(FILE);
    if (new String(data, ISO_8859_1).startsWith("H:2")) {
      Files.write(FILE, data);
    } else {
      store(data);
    }
    try (Snapshot snapshot = Snapshot.of(List.of(FOLDER), Days.ALL)) {
      for (Dimension dimension : Dimension.values()) {
        for (Totals.Row row : snapshot.totals().top(dimension, 3)) {
          if (row.days().values().stream()
              .anyMatch(day -> day.downloads() < 0 || day.bytes() < 0)) {
            throw new AssertionError(row);
          }
        }
      }
    }
  }

  private static void store(byte[] counts) {
    CRC32 checksum = new CRC32();
    checksum.update(counts);
    ByteBuffer value = ByteBuffer.allocate(counts.length + Integer.BYTES);
    try (MVStore store =
        new MVStore.Builder().fileName(FILE.toString()).autoCommitDisabled().cacheSize(0).open()) {
      store.setStoreVersion(1);
      store
          .openMap(
              Dimension.MIRROR.plural(),
              new MVMap.Builder<String, byte[]>()
                  .keyType(StringDataType.INSTANCE)
                  .valueType(ByteArrayDataType.INSTANCE))
          .put(Dimension.UNNAMED, value.put(counts).putInt((int) checksum.getValue()).array());
    }
  }
}
