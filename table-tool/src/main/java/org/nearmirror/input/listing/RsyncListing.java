package org.nearmirror.input.listing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.nearmirror.file.InputException;
import org.nearmirror.request.UrlText;

/** Lists a whole tree by the system's {@code rsync}. */
public final class RsyncListing {
  /** rsync's statuses for a folder that it could not read, and for a file that vanished. */
  private static final int PARTIAL = 23;

  private static final int VANISHED = 24;
  private static final int MAX_COMPLAINT = 1024;

  private final Process process;
  private final StringBuilder complaint = new StringBuilder();

  private RsyncListing(Process process) {
    this.process = process;
  }

  /**
   * Hands over everything below a URL that ends in a slash.
   *
   * @param limit the most bytes that the listing may have
   */
  public static void list(String url, Pace pace, long limit, Consumer<Listed> entries)
      throws IOException {
    pace.awaitTurn();
    // Without --links, rsync does not say where a link leads.
    ProcessBuilder command =
        new ProcessBuilder(
            "rsync", "--list-only", "--recursive", "--links", "--no-motd", plain(url));
    // It prints local times. To a mirror that wants a password it would give the one meant for this
    // site's upstream, or ask the terminal.
    command.environment().putAll(Map.of("TZ", "UTC0", "LC_ALL", "C", "RSYNC_PASSWORD", ""));
    Process process;
    try {
      process = command.start();
    } catch (IOException e) {
      throw new IOException("rsync cannot be started; install it", e);
    }
    try {
      process.getOutputStream().close();
      new RsyncListing(process).read(pace, limit, entries);
    } finally {
      if (process.isAlive()) {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
      }
      process.destroyForcibly();
    }
  }

  /** rsync takes a URL's path as it stands, and would look for a folder named "a%20b". */
  private static String plain(String url) throws IOException {
    String decoded = UrlText.decode(url);
    if (decoded == null || decoded.chars().anyMatch(Character::isISOControl)) {
      throw new IOException("its path holds a control character, or is not UTF-8");
    }
    return decoded;
  }

  /** As {@link #list}, for what rsync has printed. Returns whether any line was an entry. */
  public static boolean parse(InputStream output, Consumer<Listed> entries) throws IOException {
    boolean[] any = {false};
    Trickle.lines(
        output,
        line -> {
          Listed entry = RsyncLine.parse(line);
          if (entry != null) {
            any[0] = true;
            entries.accept(entry);
          }
        });
    return any[0];
  }

  private void read(Pace pace, long limit, Consumer<Listed> entries) throws IOException {
    boolean listedAny = parse(new Trickle(this::poll, pace, limit), entries);
    int status = process.exitValue();
    if (!listedAny || (status != 0 && status != PARTIAL && status != VANISHED)) {
      String said = complaint.toString().lines().findFirst().orElse("");
      throw new IOException(
          "rsync ended with "
              + status
              + ": "
              + InputException.quote(said.replaceFirst("^rsync: (\\[\\w+] )?", "")));
    }
  }

  private int poll(byte[] bytes, int offset, int length) throws IOException, InterruptedException {
    InputStream output = process.getInputStream();
    boolean hasEnded = output.available() == 0 && process.waitFor(1, TimeUnit.MILLISECONDS);
    InputStream errors = process.getErrorStream();
    byte[] said = errors.readNBytes(errors.available());
    if (complaint.length() < MAX_COMPLAINT) {
      complaint.append(new String(said, UTF_8));
    }
    if (output.available() > 0) {
      return output.read(bytes, offset, length);
    }
    return hasEnded ? -1 : 0;
  }
}
