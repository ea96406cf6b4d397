package org.nearmirror.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;

/** The data in a download: the files of a zip or tar archive, or else the one file that it is. */
public final class Archive {
  /** Reads one file. */
  public interface Visitor {
    /**
     * Reads as much of the file as it needs.
     *
     * @param source its name in messages
     * @param in its decompressed bytes, with support for mark
     */
    void read(String source, InputStream in) throws IOException;
  }

  private static final int TAR_HEADER = 512;
  private static final int MAX_TAR_HEADERS = 128 << 10;
  private static final int MAX_MEMBERS = 1_000;

  /** What vendors, and macOS, pack beside the data. */
  private static final Pattern NO_DATA =
      Pattern.compile(
          "(?is)|\\..*|.*(licen[cs]e|readme|copyright|checksum).*|.*\\.(pdf|md|html?|xml|rels|json|md5|sha\\d+)");

  private final Path file;
  private final Decompressed bytes;
  private int members;
  private int visited;
  private long expanded;

  private Archive(Path file, Decompressed bytes) {
    this.file = file;
    this.bytes = bytes;
  }

  /** Opens a file for {@link #forEach}. The arguments are those of {@link Decompressed#open}. */
  public static Decompressed open(Path file, boolean allowTruncated, Reporter reporter) {
    return Decompressed.open(file, allowTruncated, true, reporter);
  }

  /** Visits each file of data, or throws {@link InputException} if there is none. */
  public static void forEach(Path file, Decompressed bytes, Visitor visitor) throws IOException {
    try {
      new Archive(file, bytes).forEach(visitor);
    } catch (OutOfMemoryError e) {
      throw Inputs.tooLarge(file);
    }
  }

  private void forEach(Visitor visitor) throws IOException {
    InputStream in = Inputs.buffered(bytes);
    byte[] head = Inputs.peek(in, TAR_HEADER);
    if (Decompressed.isZip(in)) {
      ZipInputStream zip = new ZipInputStream(in, ISO_8859_1);
      for (ZipEntry entry; (entry = next(zip)) != null; ) {
        visit(entry.getName(), zip, visitor);
      }
    } else if (TarArchiveInputStream.matches(head, head.length)) {
      TarHeaders headers = new TarHeaders(in);
      TarArchiveInputStream tar = new TarArchiveInputStream(headers);
      for (TarArchiveEntry entry; (entry = headers.next(tar)) != null; ) {
        visit(entry.isLink() || entry.isSymbolicLink() ? "" : entry.getName(), tar, visitor);
      }
    } else {
      visitor.read(file.toString(), in);
      return;
    }
    // The checksum of a compressed stream is at its end.
    in.transferTo(OutputStream.nullOutputStream());
    if (visited == 0) {
      throw new InputException(
          file, "the archive holds no MMDB or CSV file; if it is a spreadsheet, save it as CSV");
    }
  }

  private static @Nullable ZipEntry next(ZipInputStream zip) throws IOException {
    try {
      return zip.getNextEntry();
    } catch (IllegalArgumentException e) {
      throw new IOException("a name in the archive is damaged", e);
    }
  }

  private void visit(String path, InputStream archive, Visitor visitor) throws IOException {
    if (++members > MAX_MEMBERS) {
      throw new InputException(
          file,
          "the archive holds more than " + MAX_MEMBERS + " files; unpack the one with the data");
    }
    String name = path.substring(path.lastIndexOf('/') + 1);
    InputStream member = new Counted(archive);
    if (!NO_DATA.matcher(name).matches()) {
      visited++;
      InputStream content = new Counted(Decompressed.decompress(Inputs.buffered(member)));
      visitor.read(file + " (" + InputException.quote(name) + ")", Inputs.buffered(content));
    }
    member.transferTo(OutputStream.nullOutputStream());
  }

  /** Bounds the headers of each member, which the library reads whole, and by recursion. */
  private static final class TarHeaders extends FilterInputStream {
    private long left = Long.MAX_VALUE;

    TarHeaders(InputStream in) {
      super(in);
    }

    @Nullable TarArchiveEntry next(TarArchiveInputStream tar) throws IOException {
      left = MAX_TAR_HEADERS;
      TarArchiveEntry entry = tar.getNextEntry();
      left = Long.MAX_VALUE;
      return entry;
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      if (left <= 0) {
        throw new IOException("a file in it has more than 128 KiB of tar headers");
      }
      int count = in.read(target, offset, length);
      left -= count;
      return count;
    }
  }

  /** Holds a member to the limit on expansion, and keeps the archive open when it is closed. */
  private final class Counted extends FilterInputStream {
    Counted(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = in.read(target, offset, length);
      expanded += Math.max(0, count);
      // Most bytes pass twice: out of the archive, and out of their own compression.
      bytes.refuseExpansion(expanded / 2);
      return count;
    }

    @Override
    public void close() {}
  }
}
