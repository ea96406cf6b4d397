package org.nearmirror.input;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;

/** Opens input files, plain or in gzip, bzip2 or xz, told apart by content. */
public final class Inputs {
  private static final int BUFFER = 1 << 16;

  private Inputs() {}

  /** Opens a text file. */
  public static LineReader lines(Path file) {
    return new LineReader(file, open(file));
  }

  /** As {@link #lines(Path)}, and shows how much of the file has been read. */
  public static LineReader lines(Path file, Reporter reporter) {
    return new LineReader(file, Decompressed.open(file, false, reporter));
  }

  /** Opens a file's decompressed bytes; the stream supports mark and reset. */
  public static InputStream open(Path file) {
    return buffered(Decompressed.open(file, false, Reporter.silent()));
  }

  /** Returns the error for a heap that ran out while a file was read. Data has no other limit. */
  public static InputException tooLarge(Path file) {
    return new InputException(
        file,
        "does not fit in the heap of "
            + (Runtime.getRuntime().maxMemory() >> 20)
            + " MB; if it is the right file, raise -Xmx, as in java -Xmx4g -jar table-tool.jar");
  }

  /** Returns the stream with support for mark and reset. */
  public static InputStream buffered(InputStream in) {
    return new BufferedInputStream(in, BUFFER);
  }

  /** Returns the next bytes of a stream that supports mark, and leaves them to be read again. */
  public static byte[] peek(InputStream in, int length) throws IOException {
    in.mark(length);
    byte[] head = in.readNBytes(length);
    in.reset();
    return head;
  }
}
