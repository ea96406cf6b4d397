package org.nearmirror.input.mirrorimport;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.CsvFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.file.Words;

/** Any CSV with a header and a column of URLs, such as CRAN's or a spreadsheet's. */
final class ForeignCsv {
  private static final int MAX_LINES_ABOVE = 50;
  private static final int MAX_HEADER = 10_000;
  private static final int MAX_COLUMNS = 200;

  /** Names by which a header is known even if its column of URLs has an unusual one. */
  private static final Set<String> USUAL =
      Set.of(
          "id",
          "name",
          "mirror",
          "mirrorname",
          "country",
          "city",
          "location",
          "private",
          "public",
          "sponsor");

  /** The cells of a row that are under the header, and whether it has more. */
  private record Cells(long line, List<String> texts, boolean isShifted) {
    Node named(List<String> header) {
      List<Node> fields =
          IntStream.range(0, texts.size())
              .mapToObj(i -> Node.value(line, header.get(i), texts.get(i)))
              .toList();
      return Node.of(line, "", "", fields, false);
    }
  }

  private ForeignCsv() {}

  /** Returns the name of some column, if a header stands above the first URL. */
  static @Nullable String findColumn(String text) {
    List<String> found = new ArrayList<>();
    text.lines()
        .filter(line -> !line.isBlank() && !line.startsWith("#"))
        .takeWhile(line -> !line.contains("://"))
        .limit(MAX_LINES_ABOVE)
        .filter(line -> line.length() <= MAX_HEADER)
        .forEach(line -> CsvFile.isRow(line, cells -> found.addAll(knownColumns(cells))));
    // A title may pass for a header, but then the header comes after it.
    return found.isEmpty() ? null : Words.key(found.get(found.size() - 1));
  }

  private static List<String> knownColumns(List<String> cells) {
    return cells.stream()
        .filter(cell -> cell.matches("[\\w\\h()/.-]+"))
        .filter(
            cell ->
                CommonFields.isUrlKey(Node.key(cell))
                    || (cells.size() > 1 && USUAL.contains(Node.key(cell))))
        .sorted(Comparator.comparing(cell -> CommonFields.isUrlKey(Node.key(cell))))
        .toList();
  }

  static void read(LineReader lines, String column, Entries entries) {
    CsvFile csv = CsvFile.open(lines, column);
    List<String> header = csv.header();
    if (header.size() > MAX_COLUMNS) {
      throw csv.error("has more than " + MAX_COLUMNS + " columns; remove some");
    }
    Set<String> ignored = new LinkedHashSet<>();
    List<String> unknown =
        header.stream().filter(name -> !CommonFields.isKnown(Node.key(name))).toList();
    for (Cells cells : rows(csv)) {
      Node row = cells.named(header);
      if (!MirrorBrain.isServer(row)) {
        unknown.stream()
            .filter(name -> !row.texts(Node.key(name)).stream().allMatch(Entry::isUrl))
            .forEach(name -> ignored.add(InputException.quote(name)));
      }
      entries.add(
          lines.source(),
          cells.line,
          entry -> {
            if (MirrorBrain.isServer(row)) {
              MirrorBrain.read(row, entry);
            } else {
              entry.id(row.get("identifier", "id"));
              urls(row).forEach(entry::url);
              CommonFields.read(row, entry);
            }
            // The cell that moved out from under its header may be the one that says private.
            if (cells.isShifted && header.size() > 1) {
              throw new IllegalArgumentException(
                  "the row has more cells than the header; put quotes round a cell that holds the separator");
            }
          });
    }
    if (!ignored.isEmpty()) {
      entries.notes.add(lines.source() + ": ignored the columns " + String.join(", ", ignored));
    }
  }

  /** Reads all rows before any is worked on, so that too many are refused at once. */
  private static List<Cells> rows(CsvFile csv) {
    List<Cells> rows = new ArrayList<>();
    int columns = csv.header().size();
    for (int values = 0; csv.next(); ) {
      List<String> texts =
          IntStream.range(0, Math.min(csv.size(), columns)).mapToObj(csv::get).toList();
      values += texts.size();
      if (values > NodeParser.MAX_NODES) {
        throw csv.error(
            "has more than " + NodeParser.MAX_NODES + " cells; remove some rows or columns");
      }
      boolean isShifted = IntStream.range(columns, csv.size()).anyMatch(i -> !csv.get(i).isEmpty());
      rows.add(new Cells(csv.line(), texts, isShifted));
    }
    return rows;
  }

  /** Where no column is named for URLs, the only one that holds any will do. */
  private static List<String> urls(Node row) {
    List<String> urls = CommonFields.urls(row);
    if (!urls.isEmpty() || row.fields().anyMatch(cell -> CommonFields.isUrlKey(cell.key()))) {
      return urls;
    }
    List<Node> cells =
        row.fields()
            .filter(cell -> Entry.isUrl(cell.text()) && !CommonFields.isPageKey(cell.key()))
            .toList();
    if (cells.size() > 1) {
      throw new IllegalArgumentException(
          "the columns "
              + InputException.quote(cells.get(0).label())
              + " and "
              + InputException.quote(cells.get(1).label())
              + " both hold URLs; call the mirror's own \"url\"");
    }
    return Entry.values(cells.stream().map(Node::text).toList());
  }
}
