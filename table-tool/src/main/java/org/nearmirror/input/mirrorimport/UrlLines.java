package org.nearmirror.input.mirrorimport;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.file.Words;
import org.nearmirror.mirror.Country;

/**
 * One mirror a line: Ubuntu's and apt's lists, mirmon's, CTAN's, and Arch's {@code Server = URL}. A
 * file whose lines are parts of larger records is refused.
 */
final class UrlLines {
  /** A site in CTAN's list. The prose around those has URLs too. */
  static final Pattern CTAN_MARK =
      Pattern.compile("(?m)^\\h*+[\\w.-]++ \\([^()\\n]++\\)\\h*+\\n\\s{0,80}+URL: ");

  private static final Pattern URL = Pattern.compile("(?i)\\b[a-z]{2,10}://[^\\s\\h\"'<>,;|]++");
  private static final Pattern COMMENTED_SERVER = Pattern.compile("(?i)#++\\h*+Server\\h*+=");
  private static final Pattern FIELD =
      Pattern.compile("[-{\"'\\h]*+([\\w.-]++)[\"']?\\h*+(?:=>?|:(?!//))(.*)");
  private static final Pattern FURTHER_CELL = Pattern.compile("(?=[^#,;]*+[,;])[^#\\p{L}]*+\\p{L}");
  private static final Pattern SWITCHED_OFF =
      Pattern.compile("(?i)(enabled|active)=(false|no|off|0)|disabled=(true|yes|on|1)");
  private static final Pattern PRIVATE = Pattern.compile("(?i)\\b(private|internal|restricted)\\b");
  private static final Pattern PRIVATE_HEADING = Pattern.compile("\\W*+" + PRIVATE + ".{0,20}");

  /** Ubuntu's "#LOC:DE", Arch's "## Germany" and CTAN's "host (Germany)". */
  private static final Pattern HEADING =
      Pattern.compile("#LOC:(\\w*+)|##\\h*+(.{0,60})|[\\w.-]++ \\((.{1,60})\\)");

  private record Line(
      long number, List<String> urls, String rest, String country, boolean isPrivate) {}

  private final LineReader lines;
  private final List<Line> active = new ArrayList<>();
  private final List<Line> commented = new ArrayList<>();
  private String country = "";
  private boolean headingIsUsed = true;
  private boolean headingsHold = true;
  private boolean inPrivateSection;
  private String firstKey = "";

  private UrlLines(LineReader lines) {
    this.lines = lines;
  }

  /** Whether no URL has a key before it, so that the text is no broken YAML. */
  static boolean areBare(String text) {
    return text.lines().filter(line -> line.contains("://")).noneMatch(FIELD.asMatchPredicate());
  }

  static void read(LineReader lines, boolean isCtan, Entries entries) {
    UrlLines reader = new UrlLines(lines);
    for (String text; (text = lines.next()) != null; ) {
      String line = Words.trim(text);
      if (line.isEmpty()) {
        continue;
      }
      if (line.startsWith("#") && !line.contains("://")) {
        reader.inPrivateSection = PRIVATE_HEADING.matcher(line).matches();
      }
      Matcher heading = HEADING.matcher(line);
      if (heading.matches() && !COMMENTED_SERVER.matcher(line).lookingAt()) {
        reader.head(heading.replaceFirst("$1$2$3"));
      } else if (!isCtan || line.startsWith("URL:")) {
        reader.accept(line, entries);
      }
    }
    // Arch ships its list with every server commented out. Once some are on, the rest are unwanted.
    for (Line line : reader.active.isEmpty() ? reader.commented : reader.active) {
      entries.add(lines.source(), line.number, entry -> reader.fill(line, entry));
    }
    if (reader.active.stream().anyMatch(line -> FURTHER_CELL.matcher(line.rest).lookingAt())) {
      entries.notes.add(
          lines.source()
              + ": has no header, so only its URLs were read; put a first line like name,url,city,country");
    }
    if (!reader.active.isEmpty()) {
      reader.commented.forEach(
          line -> entries.leftOut.add("commented out", lines.source() + ":" + line.number));
    }
  }

  private void head(String heading) {
    country = Country.tryParse(heading) == null ? "" : heading;
    // rankmirrors prints all the headings first, and then the servers in another order.
    headingsHold &= headingIsUsed || country.isEmpty() || !active.isEmpty() || !commented.isEmpty();
    headingIsUsed = country.isEmpty();
  }

  private void accept(String line, Entries entries) {
    boolean isComment = line.startsWith("#");
    if (isComment && !COMMENTED_SERVER.matcher(line).lookingAt()) {
      return;
    }
    List<String> urls =
        URL.matcher(line.split("\\h#", 2)[0]).results().limit(100).map(MatchResult::group).toList();
    Matcher field = FIELD.matcher(line);
    if (field.matches()) {
      refuseRecord(
          Node.key(field.group(1)),
          field.group(2).replaceAll("[\\h\"',;]", ""),
          !urls.isEmpty(),
          line);
    } else if (urls.isEmpty() && PRIVATE_HEADING.matcher(line).matches()) {
      throw notAList(line);
    }
    if (urls.isEmpty()) {
      entries.skip("no URL on the line", lines.source() + ":" + lines.lineNumber(), "");
      return;
    }
    (isComment ? commented : active)
        .add(
            new Line(
                lines.lineNumber(),
                urls,
                URL.matcher(line).replaceAll(""),
                country,
                inPrivateSection));
    if (active.size() + commented.size() > Entries.MAX_ENTRIES) {
      throw lines.error("more than " + Entries.MAX_ENTRIES + " URLs; shorten the list");
    }
  }

  private void refuseRecord(String key, String value, boolean hasUrl, String line) {
    if (!hasUrl) {
      if (SWITCHED_OFF.matcher(key + "=" + value).matches()
          || (value.isEmpty()
              ? Restrictions.isLimitingKey(key)
              : Restrictions.limits(key, value))) {
        throw notAList(line);
      }
      return;
    }
    firstKey = firstKey.isEmpty() ? key : firstKey;
    if (CommonFields.isPageKey(key)
        || CommonFields.isUrlKey(key) != CommonFields.isUrlKey(firstKey)) {
      throw notAList(line);
    }
  }

  private InputException notAList(String line) {
    return lines.error(
        InputException.quote(line)
            + " seems to be part of a format that import does not know; convert the file to CSV with a header, or to one URL a line");
  }

  private void fill(Line line, Entry entry) {
    line.urls.forEach(entry::url);
    if (line.urls.stream()
                .map(url -> url.split("[:/]++", 3))
                .map(parts -> parts[Math.min(1, parts.length - 1)])
                .distinct()
                .count()
            > 1
        || line.urls.stream().map(Entry::scheme).distinct().count() < line.urls.size()) {
      throw new IllegalArgumentException(
          "the line has URLs of several sites; give each mirror a line, or the file a header such as url,sponsor-url");
    }
    // mirmon starts a line with the country.
    String first = line.rest.split("\\h", 2)[0];
    boolean isCode = first.length() == 2 && Country.tryParse(first) != null;
    entry.describe("country", isCode ? first : headingsHold ? line.country : "");
    entry.set("private", line.isPrivate || PRIVATE.matcher(line.rest).find());
  }
}
