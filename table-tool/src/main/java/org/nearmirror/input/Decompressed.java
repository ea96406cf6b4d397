package org.nearmirror.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.nearmirror.file.InputException;
import org.tukaani.xz.XZInputStream;

/** A file's content, plain or out of gzip, bzip2 or xz, within a limit on how far it expands. */
public final class Decompressed extends InputStream {
  private static final long FREE_BYTES = 128 << 20;
  private static final int MAX_EXPANSION = 200;
  private static final int XZ_MEMORY_KIB = 128 << 10;
  private static final int MAX_EMPTY_MEMBERS = 500;

  private final Stored stored;
  private final InputStream content;
  private final boolean allowTruncated;
  private long delivered;
  private long vouchedFor;
  private boolean truncated;

  private Decompressed(Stored stored, boolean allowTruncated, boolean allowZip) throws IOException {
    this.stored = stored;
    this.allowTruncated = allowTruncated;
    InputStream in = Inputs.buffered(stored);
    content = allowZip && isZip(in) ? in : decompress(in);
  }

  /**
   * Opens the file once, so that it may be a pipe.
   *
   * @param allowTruncated whether a compressed stream that is cut off just ends there, rather than
   *     with an {@link EOFException}
   */
  public static Decompressed open(Path file, boolean allowTruncated, Reporter reporter) {
    return open(file, allowTruncated, false, reporter);
  }

  static Decompressed open(Path file, boolean allowTruncated, boolean allowZip, Reporter reporter) {
    try {
      Stored stored = new Stored(file, reporter);
      try {
        return new Decompressed(stored, allowTruncated, allowZip);
      } catch (IOException e) {
        stored.close();
        throw e;
      }
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    }
  }

  static boolean isZip(InputStream in) throws IOException {
    return new String(Inputs.peek(in, 4), ISO_8859_1).equals("PK\3\4");
  }

  /** Returns the content of a stream that supports mark, with no limit. */
  static InputStream decompress(InputStream in) throws IOException {
    String magic = new String(Inputs.peek(in, 6), ISO_8859_1);
    if (magic.startsWith("\u001f\u008b")) {
      return new Gzip(in);
    }
    if (magic.matches("BZh[1-9](1A|\u0017r)")) {
      return new BZip2CompressorInputStream(in, true);
    }
    if (isZip(in) || magic.startsWith("(\u00b5/\u00fd")) {
      throw new IOException("it is a zip, spreadsheet or zstd file: unpack it, or save it as CSV");
    }
    if (magic.startsWith("7z\u00bc\u00af")) {
      throw new IOException("it is a 7z file: unpack it");
    }
    return magic.startsWith("\u00fd7zXZ") ? new XZInputStream(in, XZ_MEMORY_KIB) : in;
  }

  /**
   * Exempts what has been read from the limit, for a reader that keeps none of it and has found it
   * to be real data.
   */
  public void vouch() {
    vouchedFor = delivered;
  }

  /** Whether the end that was reached is not the end of the compressed stream. */
  public boolean isTruncated() {
    return truncated;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 1 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] target, int offset, int length) throws IOException {
    int count = truncated ? -1 : readOrSalvage(target, offset, length);
    if (count < 0 && truncated && !allowTruncated) {
      throw new EOFException();
    }
    delivered += Math.max(0, count);
    refuseExpansion(delivered - vouchedFor);
    return count;
  }

  /** Throws if this many bytes are too many for the part of the file that has been read. */
  void refuseExpansion(long expanded) {
    if (expanded > FREE_BYTES + MAX_EXPANSION * stored.position) {
      throw new InputException(
          stored.file,
          "expands to more than "
              + MAX_EXPANSION
              + " times its size; if it is the right file, decompress it first");
    }
  }

  private int readOrSalvage(byte[] target, int offset, int length) throws IOException {
    try {
      return content.read(target, offset, length);
    } catch (IOException e) {
      // The bzip2 decoder reports an early end like any damage, and after filling part of a buffer.
      if (!(e instanceof EOFException)
          && !String.valueOf(e.getMessage()).contains("end of stream")) {
        throw e;
      }
      truncated = true;
      long salvaged =
          content instanceof BZip2CompressorInputStream bzip2
              ? bzip2.getBytesRead() - delivered
              : 0;
      return salvaged > 0 ? (int) salvaged : -1;
    }
  }

  @Override
  public void close() throws IOException {
    content.close();
  }

  /** The JDK's decoder calls itself for each member that is empty, until the stack is full. */
  private static final class Gzip extends GZIPInputStream {
    private int depth;

    Gzip(InputStream in) throws IOException {
      super(in, 1 << 16);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      try {
        if (++depth > MAX_EMPTY_MEMBERS) {
          throw new IOException("it has " + MAX_EMPTY_MEMBERS + " empty gzip members in a row");
        }
        return super.read(target, offset, length);
      } finally {
        depth--;
      }
    }
  }

  /** The bytes as they are on disk, counted. */
  private static final class Stored extends FilterInputStream {
    final Path file;
    private final Reporter reporter;
    private final long size;
    long position;

    Stored(Path file, Reporter reporter) throws IOException {
      super(Files.newInputStream(file));
      this.file = file;
      this.reporter = reporter;
      size = Files.size(file);
    }

    @Override
    public int read(byte[] target, int offset, int length) throws IOException {
      int count = in.read(target, offset, length);
      position += Math.max(0, count);
      reporter.progress("reading " + file.getFileName(), size > 0 ? (double) position / size : -1);
      return count;
    }

    /**
     * A pipe cannot tell, and the gzip decoder looks for a further member only if this is not 0.
     */
    @Override
    public int available() {
      return 1;
    }
  }
}
