package org.nearmirror.input.mirrorimport;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.file.Words;

/**
 * The output of {@code mirrorbits show}, for one mirror or for many in a row. Each is YAML up to
 * the line {@code Comment:}, and then free text that may itself look like YAML.
 */
final class MirrorbitsShow {
  static final Pattern MARK = Pattern.compile("(?im)^HttpURL\\h*+:");

  private static final Pattern KEY = Pattern.compile("(\\w++)\\h*+:(\\h.*)?");
  private static final List<String> OPENING_KEYS = List.of("id", "name", "httpurl");
  private static final int MAX_RECORD = 1 << 16;

  private final LineReader lines;
  private final Entries entries;
  private final NodeParser parser = new NodeParser("its text");
  private final StringBuilder yaml = new StringBuilder();
  private final Set<String> keys = new HashSet<>();
  private long firstLine;
  private boolean afterComment;

  private MirrorbitsShow(LineReader lines, Entries entries) {
    this.lines = lines;
    this.entries = entries;
  }

  static void read(LineReader lines, Entries entries) {
    MirrorbitsShow reader = new MirrorbitsShow(lines, entries);
    for (String line; (line = lines.next()) != null; ) {
      if (line.equals("Multiple match:")) {
        throw lines.error(
            "mirrorbits show refused a name that is part of another, so a mirror is missing; export them from Redis, as migrating.md shows");
      }
      reader.accept(line.replace('\u00a0', ' '));
    }
    reader.endRecord(false);
  }

  private void accept(String line) {
    Matcher field = KEY.matcher(line);
    String key = field.matches() ? Words.key(field.group(1)) : "";
    if (key.equals("comment")) {
      endRecord(true);
      afterComment = true;
      return;
    }
    boolean text =
        key.isEmpty() && !line.isBlank() && !line.startsWith(" ") && !line.startsWith("#");
    if (keys.contains(key)
        || line.startsWith("---")
        || (afterComment && (text || opensAgain(key)))) {
      endRecord(false);
    }
    if (keys.isEmpty()) {
      if (key.isEmpty() || (afterComment && !OPENING_KEYS.contains(key))) {
        return;
      }
      firstLine = lines.lineNumber();
    }
    if (!key.isEmpty()) {
      keys.add(key);
    }
    if (yaml.append(line).append('\n').length() > MAX_RECORD) {
      throw lines.error(
          "a mirror is longer than "
              + MAX_RECORD
              + " characters; check that this is the output of mirrorbits show");
    }
  }

  /** A name after a URL shows that the URL was part of the comment. */
  private boolean opensAgain(String key) {
    return key.equals("name") && keys.contains("httpurl") && keys.size() == 1;
  }

  private void endRecord(boolean byComment) {
    String place = lines.source() + ":" + firstLine;
    if (keys.contains("httpurl")
        && (byComment || !afterComment || keys.containsAll(List.of("enabled", "score")))) {
      try {
        Node record = parser.yaml(yaml.toString()).get(0);
        entries.add(lines.source(), firstLine, entry -> Mirrorbits.read(record, entry));
      } catch (InputException e) {
        if (entries.isOverfull()) {
          throw e;
        }
        parser.checkTotal(place);
        entries.skip("not YAML", place, String.valueOf(e.getMessage()));
      }
    } else if (byComment && !keys.isEmpty()) {
      entries.skip("no HttpURL", place, "");
    }
    keys.clear();
    yaml.setLength(0);
  }
}
