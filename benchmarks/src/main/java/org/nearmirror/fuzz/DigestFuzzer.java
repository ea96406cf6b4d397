package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.zip.CRC32C;
import org.nearmirror.input.Reporter;
import org.nearmirror.output.compile.DigestCache;

/**
 * The digests of the compile cache, which must load or be passed over. Each three bytes of the
 * input are a position in both and its new value. The checksums are made good.
 */
public final class DigestFuzzer {
  private static final List<Path> ROUTING =
      List.of(
          worthKeeping("192.0.2.0/24 64500\n2001:db8::/32 64501\n"),
          new ScratchFile().holding("64500|64501|-1\n".getBytes(UTF_8)));
  private static final List<Path> PLACES =
      List.of(
          worthKeeping(
              "network,latitude,longitude,country,city\n192.0.2.0/24,50.11,8.68,DE,Mainz\n"));

  private static final Map<Path, byte[]> SOUND = new HashMap<>();

  private DigestFuzzer() {}

  /** The cache keeps nothing of a small file. */
  private static Path worthKeeping(String text) {
    String comments = ("#".repeat(1023) + "\n").repeat(1024);
    return new ScratchFile().holding((text + comments).getBytes(UTF_8));
  }

  public static void fuzzerInitialize() throws IOException {
    load();
    for (File digest : Objects.requireNonNull(new File("cache/digests").listFiles())) {
      SOUND.put(digest.toPath(), Files.readAllBytes(digest.toPath()));
    }
  }

  public static void fuzzerTestOneInput(byte[] data) throws IOException {
    for (Map.Entry<Path, byte[]> sound : SOUND.entrySet()) {
      byte[] digest = sound.getValue().clone();
      int end = digest.length - Integer.BYTES;
      for (ByteBuffer changes = ByteBuffer.wrap(data); changes.remaining() >= 3; ) {
        digest[changes.getChar() % end] = changes.get();
      }
      CRC32C checksum = new CRC32C();
      checksum.update(String.valueOf(sound.getKey().getFileName()).getBytes(UTF_8));
      checksum.update(digest, 0, end);
      ByteBuffer.wrap(digest).order(ByteOrder.LITTLE_ENDIAN).putInt(end, (int) checksum.getValue());
      Files.write(sound.getKey(), digest);
    }
    load();
  }

  private static void load() {
    DigestCache cache = new DigestCache(Path.of("cache"));
    cache.routing(ROUTING, false, Reporter.silent());
    cache.geography(PLACES, Reporter.silent());
  }
}
