package org.nearmirror.request;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A path below the prefix that cannot leave a mirror's base or the origin's root. It has no leading
 * slash.
 *
 * @param raw as the client spelled it, for URLs
 * @param decoded the file's name, for the origin and for patterns
 */
public record MirroredPath(String raw, String decoded) {
  private static final int MAX_LENGTH = 4096;

  /** Servlet containers drop a segment's ";parameters", so "..;x" climbs as ".." does. */
  private static final Pattern UNSAFE = Pattern.compile("(^|/)\\.\\.?([/;]|$)|[\\\\\\p{Cntrl}]");

  /** Matches the "." segments after a slash, each with the slash that follows it. */
  public static final String DOT_SEGMENTS = "(?:(?:\\.|%2[eE])(?:/|\\z))*+";

  private static final Pattern DOTS = Pattern.compile("(?<![^/])" + DOT_SEGMENTS);

  private static final Pattern SESSION = Pattern.compile("(?i);jsessionid=[^;/]*");

  private static final boolean[] PLAIN = new boolean[256];

  static {
    for (char c = 0; c < 128; c++) {
      PLAIN[c] = Character.isLetterOrDigit(c) || "-._~/+,:;=@!$&'()*%".indexOf(c) >= 0;
    }
  }

  /**
   * Returns the part of a request's path from {@code start} on, or null if it is not safe. It loses
   * its "." segments, which apt sends for a flat repository, and any servlet session's id.
   */
  public static @Nullable MirroredPath parse(String path, int start) {
    int from = start;
    while (from < path.length() && path.charAt(from) == '/') {
      from++;
    }
    if (path.length() - from > MAX_LENGTH) {
      return null;
    }
    String rest = path.substring(from);
    if (rest.indexOf(';') >= 0) {
      rest = SESSION.matcher(rest).replaceAll("");
    }
    if (isPlain(rest)) {
      String name = UrlText.decode(rest);
      // Most escapes are like apt's %2b for a plus sign, and need no closer look.
      if (name != null && (name.length() == rest.length() || isPlain(name))) {
        return new MirroredPath(rest, name);
      }
    }
    String raw = UrlText.harmless(DOTS.matcher(rest).replaceAll("").replaceFirst("^/+", ""));
    String decoded = UrlText.decode(raw);
    return decoded == null || decoded.startsWith("/") || UNSAFE.matcher(decoded).find()
        ? null
        : new MirroredPath(raw, decoded.replaceAll("//+", "/"));
  }

  /** Whether it has nothing to escape, and no segment that is empty or starts with a dot. */
  private static boolean isPlain(String path) {
    char before = '/';
    for (int i = 0; i < path.length(); i++) {
      char c = path.charAt(i);
      if (c >= PLAIN.length || !PLAIN[c] || (before == '/' && (c == '.' || c == '/'))) {
        return false;
      }
      before = c;
    }
    return true;
  }

  /** Returns the path without an ending that it has, or null if what is left is not safe. */
  public @Nullable MirroredPath without(String ending) {
    return parse(raw.substring(0, raw.length() - ending.length()), 0);
  }

  /** Returns its last segment, decoded. */
  public String name() {
    return decoded.substring(decoded.lastIndexOf('/') + 1);
  }

  /** Returns its URL under a base that ends in a slash. */
  public String under(String base) {
    return base.concat(raw);
  }
}
