package org.nearmirror.input.listing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A line of {@code rsync --list-only} in the C locale, like {@code -rw-r--r-- 1,234 2020/01/31
 * 12:00:00 a/b}. It is cut by hand, since a mirror has millions.
 */
final class RsyncLine {
  private static final int MODE = "drwxr-xr-x".length();
  private static final int OTHERS_READ = 7;
  private static final int TIME = " 2020/01/31 12:00:00 ".length();
  private static final String ARROW = " -> ";

  /** Any other backslash stands for itself. */
  private static final Pattern ESCAPE = Pattern.compile("\\\\#([0-3][0-7][0-7])");

  private RsyncLine() {}

  /** Returns null for a device, a socket or any other text. */
  static @Nullable Listed parse(String line) {
    int at = MODE;
    while (at < line.length() && line.charAt(at) == ' ') {
      at++;
    }
    int end = line.indexOf(' ', at);
    if (at == MODE || end < 0 || end + TIME >= line.length() || line.charAt(end + 5) != '/') {
      return null;
    }
    Listed.Kind kind =
        switch (line.charAt(0)) {
          case '-' -> Listed.Kind.FILE;
          case 'd' -> Listed.Kind.FOLDER;
          case 'l' -> Listed.Kind.LINK;
          default -> null;
        };
    if (kind == null) {
      return null;
    }
    int arrow = kind == Listed.Kind.LINK ? line.indexOf(ARROW, end + TIME) : -1;
    try {
      return new Listed(
          unescape(line.substring(end + TIME, arrow < 0 ? line.length() : arrow)),
          kind,
          Long.parseLong(line.substring(at, end).replace(",", "").replace(".", "")),
          time(line, end + 1),
          Listed.SECOND,
          arrow < 0 ? "" : unescape(line.substring(arrow + ARROW.length())),
          line.charAt(OTHERS_READ) == 'r'
              && (kind != Listed.Kind.FOLDER || "xt".indexOf(line.charAt(MODE - 1)) >= 0));
    } catch (NumberFormatException | DateTimeException e) {
      return null;
    }
  }

  private static long time(String line, int at) {
    return LocalDateTime.of(
            Integer.parseInt(line, at, at + 4, 10),
            Integer.parseInt(line, at + 5, at + 7, 10),
            Integer.parseInt(line, at + 8, at + 10, 10),
            Integer.parseInt(line, at + 11, at + 13, 10),
            Integer.parseInt(line, at + 14, at + 16, 10),
            Integer.parseInt(line, at + 17, at + 19, 10))
        .toEpochSecond(ZoneOffset.UTC);
  }

  private static String unescape(String name) {
    if (name.indexOf('\\') < 0) {
      return name;
    }
    String bytes =
        ESCAPE
            .matcher(new String(name.getBytes(UTF_8), ISO_8859_1))
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(escape.group(1), 8))));
    return new String(bytes.getBytes(ISO_8859_1), UTF_8);
  }
}
