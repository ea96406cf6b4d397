package org.nearmirror.fuzz;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.function.Consumer;
import org.nearmirror.file.InputException;

/** Hands fuzzed bytes to a reader that wants a file. */
final class ScratchFile {
  private final Path file;

  ScratchFile() {
    try {
      file = Files.createTempFile("nearmirror-fuzz", "");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    file.toFile().deleteOnExit();
  }

  /** Returns the file, with this content. */
  Path holding(byte[] data) {
    // Some file systems flush a file that was truncated to nothing and written again.
    try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
      channel.write(ByteBuffer.wrap(data));
      channel.truncate(data.length);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return file;
  }

  /** Runs the reader, which may refuse the file with our own message. */
  void read(byte[] data, Consumer<Path> reader) {
    try {
      reader.accept(holding(data));
    } catch (InputException expected) {
      // Refusing is allowed.
    }
  }
}
