package org.nearmirror.jetty;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.nearmirror.request.Header;
import org.nearmirror.serve.Outcome;

/** One connection's redirects in HTTP/1.1, as {@link Responses} would have Jetty write them. */
final class RedirectBytes {
  /** A buffer up to this size is kept for the next ones. */
  private static final int KEPT = 2048;

  private static final String NO_CACHE =
      "\r\n" + Header.NO_CACHE.name() + ": " + Header.NO_CACHE.value();

  private byte[] bytes = {};
  private int length;

  /** Core has escaped what a header cannot hold. */
  void add(Outcome.Redirect redirect, String date) {
    add("HTTP/1.1 302 Found\r\nDate: ", date);
    add("\r\nLocation: ", redirect.location());
    add(NO_CACHE, "\r\n" + Header.MIRROR + ": ");
    add(redirect.mirror());
    for (Header header : redirect.headers()) {
      add("\r\n", header.name());
      add(": ", header.value());
    }
    add("\r\nContent-Length: 0\r\n\r\n");
  }

  /** Returns all that was added. It must be sent before any more is. */
  ByteBuffer take() {
    ByteBuffer taken = ByteBuffer.wrap(bytes, 0, length);
    bytes = bytes.length > KEPT ? new byte[0] : bytes;
    length = 0;
    return taken;
  }

  private void add(String first, String second) {
    add(first);
    add(second);
  }

  @SuppressWarnings("deprecation") // right for ASCII, and the only way that makes no copy
  private void add(String text) {
    int end = length + text.length();
    if (end > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(KEPT / 2, 2 * end));
    }
    text.getBytes(0, text.length(), bytes, length);
    length = end;
  }
}
