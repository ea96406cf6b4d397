package org.nearmirror.stats;

import java.nio.ByteBuffer;
import org.h2.mvstore.DataUtils;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.type.BasicDataType;
import org.h2.mvstore.type.ByteArrayDataType;
import org.h2.mvstore.type.StringDataType;

/**
 * One of MVStore's types that start with their length, which here must fit the page. MVStore would
 * allocate whatever a damaged length says, and a JVM may be set to exit when its heap runs out.
 */
final class BoundedType<T> extends BasicDataType<T> {
  static final BoundedType<String> TEXT = new BoundedType<>(StringDataType.INSTANCE);
  static final BoundedType<byte[]> BYTES = new BoundedType<>(ByteArrayDataType.INSTANCE);

  /** MVStore splits a page at 48. */
  private static final int MAX_KEYS_OF_A_PAGE = 1 << 16;

  private final BasicDataType<T> plain;

  private BoundedType(BasicDataType<T> plain) {
    this.plain = plain;
  }

  @Override
  public T read(ByteBuffer page) {
    int start = page.position();
    check(DataUtils.readVarInt(page), page.remaining());
    return plain.read(page.position(start));
  }

  @Override
  public T[] createStorage(int size) {
    check(size, MAX_KEYS_OF_A_PAGE);
    return plain.createStorage(size);
  }

  private static void check(int length, int max) {
    if (length > max) {
      throw new IllegalStateException("a length of " + length + " does not fit its page");
    }
  }

  @Override
  public void write(WriteBuffer page, T value) {
    plain.write(page, value);
  }

  @Override
  public int compare(T a, T b) {
    return plain.compare(a, b);
  }

  @Override
  public int getMemory(T value) {
    return plain.getMemory(value);
  }
}
