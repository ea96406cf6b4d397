package org.nearmirror.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.zip.CRC32C;
import org.nearmirror.table.RangeMap;

/** Reads what {@link DigestWriter} wrote. A later failure is an {@link UncheckedIOException}. */
public final class DigestReader {
  private final FileChannel file;
  private final long size;
  private final ByteBuffer buffer =
      ByteBuffer.allocateDirect(1 << 18).order(ByteOrder.LITTLE_ENDIAN);

  /**
   * Checks the whole file first, so that no damaged number is ever believed.
   *
   * @param name the one that it was written under
   */
  public DigestReader(FileChannel file, String name) throws IOException {
    this.file = file;
    size = file.size();
    buffer.limit(0);
    CRC32C checksum = new CRC32C();
    checksum.update(name.getBytes(UTF_8));
    for (long left = size - Integer.BYTES; left > 0; ) {
      int count = (int) Math.min(left, next(1).remaining());
      checksum.update(buffer.slice(buffer.position(), count));
      buffer.position(buffer.position() + count);
      left -= count;
    }
    if (getInt() != (int) checksum.getValue()) {
      throw new IOException("its checksum is wrong");
    }
    file.position(0);
    buffer.limit(0);
  }

  public int getInt() {
    return next(Integer.BYTES).getInt();
  }

  public long getLong() {
    return next(Long.BYTES).getLong();
  }

  public double getDouble() {
    return Double.longBitsToDouble(getLong());
  }

  public int[] getInts() {
    int[] values = new int[getLength(Integer.BYTES)];
    fill(values.length, Integer.BYTES, (at, count) -> buffer.asIntBuffer().get(values, at, count));
    return values;
  }

  public long[] getLongs() {
    long[] values = new long[getLength(Long.BYTES)];
    fill(values.length, Long.BYTES, (at, count) -> buffer.asLongBuffer().get(values, at, count));
    return values;
  }

  public String getText() {
    char[] text = new char[getLength(Character.BYTES)];
    fill(text.length, Character.BYTES, (at, count) -> buffer.asCharBuffer().get(text, at, count));
    return new String(text);
  }

  public <T> List<T> getList(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    for (int left = getInt(); left > 0; left--) {
      items.add(item.get());
    }
    return items;
  }

  public RangeMap getMap() {
    return RangeMap.wrap(getLongs(), getLongs(), getInts());
  }

  private int getLength(int width) {
    int length = getInt();
    if (length < 0 || (long) length * width > size) {
      throw new UncheckedIOException(new EOFException());
    }
    return length;
  }

  /** Copies so many elements from the buffer to a position in an array. */
  private interface Copy {
    void to(int at, int count);
  }

  private void fill(int length, int width, Copy copy) {
    for (int done = 0, count; done < length; done += count) {
      count = Math.min(length - done, next(width).remaining() / width);
      copy.to(done, count);
      buffer.position(buffer.position() + count * width);
    }
  }

  private ByteBuffer next(int bytes) {
    try {
      while (buffer.remaining() < bytes) {
        if (file.read(buffer.compact()) < 0) {
          throw new EOFException();
        }
        buffer.flip();
      }
      return buffer;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
