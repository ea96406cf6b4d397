package org.nearmirror.input;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.file.InputException;
import org.nearmirror.input.geo.Geography;

/** Data files that are made to cost without end. */
class FloodsTest {
  private static final String PLACES = "network,latitude,longitude\n192.0.2.0/24,50,8\n";

  @TempDir Path folder;

  private Path file(byte[] head, byte[] piece, int times) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.write(head);
    for (int i = 0; i < times; i++) {
      bytes.write(piece);
    }
    return Files.write(folder.resolve("flood"), bytes.toByteArray());
  }

  private static byte[] gzip(String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(text.getBytes(UTF_8));
    }
    return bytes.toByteArray();
  }

  private static byte[] tarHeader(byte kind, long size) {
    TarArchiveEntry entry = new TarArchiveEntry("name", kind);
    entry.setSize(size);
    byte[] header = new byte[512];
    entry.writeEntryHeader(header);
    return header;
  }

  private static Geography read(Path file) {
    return Geography.read(List.of(file), Reporter.silent());
  }

  private static void assertRefused(Path file, String message) {
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll(file.toString(), message);
  }

  @Test
  void aBombEndsSoonAfter128Mebibytes() throws IOException {
    byte[] megabyte = gzip("#".repeat(1_000_000) + "\n");
    assertThat(read(file(gzip(PLACES), megabyte, 40)).hasPlaces()).isTrue();
    assertRefused(file(gzip(PLACES), megabyte, 200), "more than 200 times its size");
  }

  @Test
  void emptyGzipMembersAreLimited() throws IOException {
    assertThat(read(file(gzip(PLACES), gzip(""), 400)).hasPlaces()).isTrue();
    assertRefused(file(gzip(PLACES), gzip(""), 50_000), "500 empty gzip members");
  }

  @Test
  void tarHeadersAreLimited() throws IOException {
    byte[] longName = tarHeader(TarConstants.LF_GNUTYPE_LONGNAME, Integer.MAX_VALUE);
    assertRefused(file(longName, new byte[1024], 200), "128 KiB of tar headers");
    byte[] extended = tarHeader(TarConstants.LF_PAX_EXTENDED_HEADER_LC, 0);
    assertRefused(file(extended, extended, 10_000), "128 KiB of tar headers");
  }

  @Test
  void emptyRowsAreLimitedToASpreadsheetsWorth() throws IOException {
    byte[] places = PLACES.getBytes(UTF_8);
    assertThat(read(file(places, ",,\n".getBytes(UTF_8), 1 << 20)).hasPlaces()).isTrue();
    assertRefused(file(places, "\n".getBytes(UTF_8), 1_200_000), "more than 1100000 rows");
  }

  @Test
  void aFullHeapNamesTheFile() throws IOException {
    Path file = Files.writeString(folder.resolve("large.csv"), PLACES);
    try (Decompressed bytes = Archive.open(file, false, Reporter.silent())) {
      Archive.Visitor greedy =
          (source, in) -> {
            throw new OutOfMemoryError();
          };
      assertThatThrownBy(() -> Archive.forEach(file, bytes, greedy))
          .hasMessageContainingAll("large.csv: does not fit in the heap", "raise -Xmx");
    }
  }
}
