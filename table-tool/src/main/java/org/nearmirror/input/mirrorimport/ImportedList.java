package org.nearmirror.input.mirrorimport;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.nearmirror.address.Address;
import org.nearmirror.file.HoconFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.input.Inputs;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.fetch.Downloads;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorList;
import org.nearmirror.mirror.MirrorWarnings;

/** A mirror list gathered from files in any format that we know, told apart by content. */
public final class ImportedList {
  private static final Pattern JSON =
      Pattern.compile("\\{.*|\\[(?!\\[\\w)\\h*+([\\[{\"\\]].*)?|//.*");
  private static final Pattern YAML =
      Pattern.compile("%YAML.*|---( .*)?|-( .*)?|[\"']?[\\w .-]++[\"']?:( .*)?");
  private static final Pattern HOCON =
      Pattern.compile(
          "(?m)^[\\h{]*+(mirrors\\h*+(\\+?=|:\\h*+\\[\\s{0,200}+\\{\\s{0,200}+\\w+\\h*+=)|include\\h++\")");
  private static final Pattern REACHES_OUT = Pattern.compile("\\$\\{|\\binclude\\s*+[^\\s=:+]");
  private static final int MAX_FILES = 2 * MirrorList.MAX_MIRRORS;

  /** Indented JSON has somewhat more lines than values. */
  private static final int MAX_LINES = 500_000;

  private final Entries entries = new Entries();
  private final String tree;

  /** Starts an empty list; {@code tree} is the one to take from a Debian masterlist. */
  public ImportedList(String tree) {
    this.tree = tree;
  }

  /**
   * Reads one list, and reports on it.
   *
   * @param source a file, a folder or a URL
   * @throws InputException if it has no usable mirror
   */
  public static ImportedList of(String source, Downloads downloads, Reporter reporter) {
    ImportedList list = new ImportedList("Archive");
    list.read(source, downloads);
    list.report(source, reporter);
    return list;
  }

  /** Adds the mirrors of a file, a URL, or the YAML, JSON and XML files in a folder. */
  public void read(String source, Downloads downloads) {
    Path path = downloads.file(source);
    if (Files.isDirectory(path)) {
      readFolder(path);
      return;
    }
    try (LineReader lines = Inputs.lines(path)) {
      read(source, lines.rest(HoconFile.MAX_SIZE), !Downloads.isUrl(source));
    }
  }

  /** Adds the mirrors of a stream. A bad entry costs only itself, and is counted. */
  public void read(LineReader file) {
    read(file.source(), file.rest(HoconFile.MAX_SIZE), false);
  }

  private void readFolder(Path folder) {
    List<Path> files;
    try (Stream<Path> all = Files.list(folder)) {
      files = all.limit(MAX_FILES + 1).sorted().toList();
    } catch (IOException e) {
      throw InputException.unreadable(folder, e);
    }
    if (files.size() > MAX_FILES) {
      throw new InputException(folder, "has more than " + MAX_FILES + " files; check the path");
    }
    for (Path file : files) {
      if (!file.getFileName().toString().matches("(?i)[^.].*\\.(ya?ml|json|xml)")) {
        entries.leftOut.add("not named .yml, .yaml, .json or .xml", file.toString());
        continue;
      }
      try (LineReader lines = Inputs.lines(file)) {
        read(lines);
      } catch (InputException e) {
        if (entries.isOverfull()) {
          throw e;
        }
        entries.leftOut.add(
            "a bad file", String.valueOf(e.getMessage()), file.getFileName().toString(), "");
      }
    }
  }

  private void read(String source, String text, boolean isLocal) {
    if (text.lines().skip(MAX_LINES).findAny().isPresent()) {
      throw new InputException(
          source, "has more than " + MAX_LINES + " lines; check that this is a list of mirrors");
    }
    LineReader lines = LineReader.of(source, text);
    String first = firstLine(text);
    if (MirrorBrain.FALLBACK.matcher(text).find()) {
      MirrorBrain.readFallbacks(lines, entries);
    } else if (first.startsWith("<")) {
      if (first.matches("(?i)<(!doctype\\h+)?html.*")) {
        throw new InputException(
            source, "is a web page in HTML; give the list's own file, or one URL a line");
      }
      read(source, "XML", List.of(new NodeParser(source).xml(text)));
    } else if (MirrorbitsShow.MARK.matcher(text).find()) {
      MirrorbitsShow.read(lines, entries);
    } else if (Masterlist.isMasterlist(text)) {
      Masterlist.read(lines, tree, entries);
    } else if (CpanList.MARK.matcher(text).find()) {
      CpanList.read(lines, entries);
    } else if (UrlLines.CTAN_MARK.matcher(text).find()) {
      UrlLines.read(lines, true, entries);
    } else if (HOCON.matcher(text).find() || Address.tryParse(first.split("\\h", 2)[0]) != null) {
      readOurs(source, text, isLocal);
    } else if (JSON.matcher(first).matches()) {
      read(source, "JSON", new NodeParser(source).json(text));
    } else if (!YAML.matcher(first).matches() || !readYaml(source, text)) {
      readRows(lines, text);
    }
  }

  private static String firstLine(String text) {
    return text.lines()
        .map(String::strip)
        .filter(line -> !line.isEmpty() && !line.startsWith("#"))
        .findFirst()
        .orElse("");
  }

  private void read(String source, String format, List<Node> documents) {
    documents.forEach(new StructuredList(source, format, entries)::read);
  }

  /** Returns false if what looked like YAML was a title with a colon, above rows or URLs. */
  private boolean readYaml(String source, String text) {
    List<Node> documents;
    try {
      documents = new NodeParser(source).yaml(text);
    } catch (InputException e) {
      if (text.contains("://") && UrlLines.areBare(text)) {
        return false;
      }
      throw e;
    }
    read(source, "YAML", documents);
    return true;
  }

  private void readRows(LineReader lines, String text) {
    String column = ForeignCsv.findColumn(text);
    if (column == null) {
      UrlLines.read(lines, false, entries);
    } else {
      ForeignCsv.read(lines, column, entries);
    }
  }

  private void readOurs(String source, String text, boolean isLocal) {
    if (!isLocal && REACHES_OUT.matcher(text).find()) {
      throw new InputException(
          source, "may include files or the environment; look it over, and import it from a file");
    }
    for (Mirror mirror : MirrorList.parse(Path.of(source), text)) {
      entries.addAsItIs(source, mirror);
    }
  }

  public List<Mirror> mirrors() {
    return entries.mirrors();
  }

  /**
   * Says how many entries were taken, how many were left out and why, and what is left to do.
   *
   * @throws InputException if none was taken
   */
  public void report(String sources, Reporter reporter) {
    List<Mirror> mirrors = mirrors();
    reporter.info(
        "imported "
            + mirrors.size()
            + (mirrors.size() == 1 ? " mirror" : " mirrors")
            + ", left out "
            + entries.leftOut.total());
    entries.notes.forEach(note -> reporter.info("  " + note));
    entries.leftOut.report("left out", reporter);
    entries.remarks.report("kept", reporter);
    count(mirror -> !mirror.enabled(), "disabled, and so written with enabled = false", reporter);
    count(Mirror::isPrivate, "private, and so serving only its networks", reporter);
    count(
        Mirror::hasCountryRules,
        "has country rules, so compile needs --geo with countries",
        reporter);
    count(
        mirror ->
            mirror.asns().isEmpty()
                && mirror.addresses().isEmpty()
                && mirror.location() == null
                && mirror.city().isEmpty()
                && mirror.country() == null,
        "no asn, addresses, location, city or country; add a city, or have init or compile --resolve place it by its address",
        reporter);
    MirrorWarnings.of(mirrors).forEach(reporter::warn);
    if (mirrors.isEmpty()) {
      throw new InputException(
          sources,
          "holds no usable mirror; give CSV with a URL column, a list of URLs, or another format that mirrors import --help names");
    }
  }

  private void count(Predicate<Mirror> test, String remark, Reporter reporter) {
    long count = mirrors().stream().filter(test).count();
    if (count > 0) {
      reporter.info("  kept " + count + ": " + remark);
    }
  }

  /** Returns the text of a mirrors.conf, a mirror on each line. */
  public String toHocon() {
    return ListText.of(mirrors());
  }
}
