package org.nearmirror.input.listing;

import java.io.IOException;
import java.io.InputStream;
import java.util.function.Consumer;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;

/**
 * Bytes from a mirror, which must neither stall, drip nor go on for ever. The mirror starts with
 * the pace's patience in hand, and each byte earns a little time back, up to that much.
 */
final class Trickle extends InputStream {
  /** How long a source should wait for bytes at most, so that Ctrl-C is heeded. */
  static final int POLL_MILLIS = 100;

  /** The slowest stream that lasts has 2 kB a second. */
  private static final long NANOS_PER_BYTE = 500_000;

  /** A stream that never blocks for long. */
  interface Source {
    /** Returns how many bytes it read, 0 if none came, or -1 at the end. */
    int poll(byte[] bytes, int offset, int length) throws IOException, InterruptedException;
  }

  private final Source source;
  private final Pace pace;
  private final long limit;
  private long count;
  private long deadline;

  Trickle(Source source, Pace pace, long limit) {
    this.source = source;
    this.pace = pace;
    this.limit = limit;
    renew();
  }

  /** Starts afresh, for the next answer on the same connection. */
  void renew() {
    count = 0;
    deadline = System.nanoTime() + pace.patience().toNanos();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int read = 0;
    while (read == 0 && length > 0) {
      pace.check();
      try {
        read = source.poll(bytes, offset, length);
      } catch (InterruptedException e) {
        throw Pace.interrupted();
      }
      long now = System.nanoTime();
      long inHand = deadline - now + read * NANOS_PER_BYTE;
      if (read >= 0 && inHand < 0) {
        throw new IOException(
            count == 0
                ? "no answer within " + pace.patience().toMillis() + " ms"
                : "its answer came too slowly");
      }
      deadline = now + Math.min(inHand, pace.patience().toNanos());
    }
    count += Math.max(0, read);
    if (count > limit) {
      throw new IOException("its answer is longer than " + limit + " bytes");
    }
    return read;
  }

  /** Reads a stream as lines of UTF-8, and closes it. */
  static void lines(InputStream in, Consumer<String> consumer) throws IOException {
    try (LineReader lines = new LineReader("listing", in)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        consumer.accept(line);
      }
    } catch (InputException e) {
      throw e.getCause() instanceof IOException cause
          ? cause
          : new IOException("its answer is not a listing", e);
    }
  }
}
