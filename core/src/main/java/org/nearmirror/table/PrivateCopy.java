package org.nearmirror.table;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.ObjLongConsumer;
import org.nearmirror.file.InputException;

/**
 * Maps a copy of a file that nobody else can name. Mapping the file itself would let {@code cp}
 * change it under readers, and would lock it on Windows. The copy goes when its buffer is
 * collected; it is never unmapped by force, because a request may still be reading it.
 */
public final class PrivateCopy {
  /** Written in pieces this large, the copy can be mapped by huge pages where Linux is able to. */
  private static final int HUGE_PAGE = 2 << 20;

  private PrivateCopy() {}

  /**
   * Returns the file's bytes, in big-endian order like any new buffer. They may differ from those
   * that were checked if the file changed meanwhile, so verify them again.
   *
   * @param checkFrame is given the first {@code headerSize} bytes (little-endian, and fewer of a
   *     short file) and the file's length, before anything is copied. It throws {@link
   *     InputException} for a foreign file, and must for one of 2 GiB or more
   */
  public static ByteBuffer of(Path path, int headerSize, ObjLongConsumer<ByteBuffer> checkFrame) {
    try (FileChannel original = FileChannel.open(path)) {
      byte[] header = Channels.newInputStream(original).readNBytes(headerSize);
      long length = original.size();
      checkFrame.accept(ByteBuffer.wrap(header).order(ByteOrder.LITTLE_ENDIAN), length);
      try {
        return mapCopy(original, length);
      } catch (IOException noTemporaryFolder) {
        return readCopy(original, length);
      }
    } catch (IOException e) {
      throw InputException.unreadable(path, e);
    }
  }

  private static ByteBuffer mapCopy(FileChannel original, long length) throws IOException {
    try (FileChannel copy =
        FileChannel.open(
            Files.createTempFile("nearmirror-", ".nmt"),
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE)) {
      // Not transferTo, which may map the original, and fault if that is truncated meanwhile.
      ByteBuffer chunk = ByteBuffer.allocateDirect((int) Math.min(length, HUGE_PAGE));
      for (long copied = 0; copied < length && original.read(chunk.clear(), copied) > 0; ) {
        for (chunk.flip(); chunk.hasRemaining(); ) {
          copied += copy.write(chunk);
        }
      }
      return copy.map(FileChannel.MapMode.READ_ONLY, 0, copy.size());
    }
  }

  /** For a read-only or full file system: the copy is in native memory. */
  private static ByteBuffer readCopy(FileChannel original, long length) throws IOException {
    ByteBuffer copy = ByteBuffer.allocateDirect((int) length);
    for (int read = 1; read > 0; ) {
      read = original.read(copy, copy.position());
    }
    return copy.flip();
  }
}
