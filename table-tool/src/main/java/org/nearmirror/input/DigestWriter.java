package org.nearmirror.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.function.Consumer;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.nearmirror.table.RangeMap;

/** Writes what was read from data files in a form that {@link DigestReader} loads quickly. */
public final class DigestWriter {
  private final OutputStream out;
  private final ByteBuffer buffer = ByteBuffer.allocate(1 << 16).order(ByteOrder.LITTLE_ENDIAN);
  private final CRC32C checksum = new CRC32C();

  /**
   * A failure of the stream is an {@link UncheckedIOException}.
   *
   * @param name goes into the checksum, so that no digest is taken for another
   */
  public DigestWriter(OutputStream out, String name) {
    this.out = out;
    checksum.update(name.getBytes(UTF_8));
  }

  public DigestWriter putInt(int value) {
    room(Integer.BYTES).putInt(value);
    return this;
  }

  public DigestWriter putLong(long value) {
    room(Long.BYTES).putLong(value);
    return this;
  }

  public DigestWriter putDouble(double value) {
    return putLong(Double.doubleToRawLongBits(value));
  }

  public DigestWriter putInts(int[] values) {
    putInt(values.length);
    IntStream.of(values).forEach(this::putInt);
    return this;
  }

  public DigestWriter putLongs(int length, IntToLongFunction values) {
    putInt(length);
    for (int i = 0; i < length; i++) {
      putLong(values.applyAsLong(i));
    }
    return this;
  }

  public DigestWriter putLongs(long[] values) {
    return putLongs(values.length, i -> values[i]);
  }

  public DigestWriter putText(String text) {
    putInt(text.length());
    text.chars().forEach(c -> room(Character.BYTES).putChar((char) c));
    return this;
  }

  public <T> DigestWriter putList(Collection<T> items, Consumer<T> item) {
    putInt(items.size());
    items.forEach(item);
    return this;
  }

  public DigestWriter putMap(RangeMap map) {
    putLongs(map.size(), range -> map.first(range).high());
    putLongs(map.size(), range -> map.first(range).low());
    putInt(map.size());
    IntStream.range(0, map.size()).forEach(range -> putInt(map.value(range)));
    return this;
  }

  /** Ends the digest with its checksum. */
  public void finish() {
    flush();
    putInt((int) checksum.getValue()).flush();
  }

  private ByteBuffer room(int bytes) {
    if (buffer.remaining() < bytes) {
      flush();
    }
    return buffer;
  }

  private void flush() {
    checksum.update(buffer.array(), buffer.arrayOffset(), buffer.position());
    try {
      out.write(buffer.array(), buffer.arrayOffset(), buffer.position());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    buffer.clear();
  }
}
