package org.nearmirror.file;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.Reader;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Streams a table with a header row, as spreadsheets save it: separated by commas, semicolons, tabs
 * or bars, with headers in any case and order, below a title, among blank rows and comments.
 */
public final class CsvFile {
  private static final int MAX_LINES_ABOVE_HEADER = 50;
  private static final int MAX_BLANK_LINES = 100_000;

  /** A spreadsheet may save all of its 1,048,576 rows. */
  private static final int MAX_EMPTY_ROWS = 1_100_000;

  private static final List<Character> SEPARATORS = List.of(',', ';', '\t', '|');

  private final LineReader lines;
  private final List<String> header;
  private final long linesBeforeRows;
  private final Rows text;
  private final Iterator<CsvRecord> rows;
  private final DecimalMarks marks;
  private List<String> row = List.of();
  private long line;

  private CsvFile(
      LineReader lines, char separator, List<String> header, @Nullable String firstRow) {
    this.lines = lines;
    this.header = header;
    marks = new DecimalMarks(lines.source(), separator);
    linesBeforeRows = lines.lineNumber() - (firstRow == null ? 0 : 1);
    line = lines.lineNumber();
    text = new Rows(lines, separator, firstRow);
    rows = parser(separator).ofCsvRecord(text).iterator();
  }

  /** Finds the header: the first line that has all the required columns. */
  public static CsvFile open(LineReader lines, String... required) {
    return open(lines, cells -> false, required);
  }

  /**
   * As {@link #open(LineReader, String...)}, for a file whose header may be left out: a line that
   * {@code isData} accepts is the first row, with the required columns in the order given.
   */
  public static CsvFile open(LineReader lines, Predicate<List<String>> isData, String... required) {
    List<String> wanted = List.of(required);
    for (int seen = 0; seen < MAX_LINES_ABOVE_HEADER; ) {
      String text = lines.next();
      if (text == null) {
        break;
      }
      if (text.isBlank() && lines.lineNumber() < MAX_BLANK_LINES) {
        continue;
      }
      seen++;
      for (char separator : SEPARATORS) {
        List<String> cells = split(text, separator);
        List<String> names = names(cells);
        if (names.containsAll(wanted)) {
          refuseRepeatedColumn(lines, names);
          return new CsvFile(lines, separator, names, null);
        }
        if (cells.size() >= wanted.size() && isData.test(cells)) {
          return new CsvFile(lines, separator, wanted, text);
        }
      }
    }
    throw new InputException(
        lines.source(),
        1,
        "no header row found; start the file with the line " + String.join(",", wanted));
  }

  /** Whether this line, in some dialect, is a header that has all these columns. */
  public static boolean isHeader(String line, String... required) {
    return isRow(line, cells -> names(cells).containsAll(List.of(required)));
  }

  /** Whether this line, in some dialect, has cells that pass the test. */
  public static boolean isRow(String line, Predicate<List<String>> test) {
    return SEPARATORS.stream().anyMatch(separator -> test.test(split(line, separator)));
  }

  private static void refuseRepeatedColumn(LineReader lines, List<String> names) {
    Set<String> seen = new HashSet<>();
    for (String name : names) {
      if (!name.isEmpty() && !seen.add(name)) {
        throw lines.error("two columns are called " + InputException.quote(name) + "; remove one");
      }
    }
  }

  private static CsvReader.CsvReaderBuilder parser(char separator) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .skipEmptyLines(false)
        .allowExtraFields(true)
        .allowMissingFields(true)
        .trimWhitespacesAroundQuotes(true)
        .maxBufferSize(2 * LineReader.MAX_LINE);
  }

  private static List<String> split(String line, char separator) {
    try {
      Iterator<CsvRecord> records = parser(separator).ofCsvRecord(line).iterator();
      return records.hasNext() ? cells(records.next()) : List.of();
    } catch (CsvParseException e) {
      return List.of();
    }
  }

  private static List<String> cells(CsvRecord record) {
    List<String> cells = new ArrayList<>(record.getFieldCount());
    for (int i = 0; i < record.getFieldCount(); i++) {
      cells.add(Words.trim(record.getField(i)));
    }
    return cells;
  }

  private static List<String> names(List<String> cells) {
    return cells.stream().map(Words::key).toList();
  }

  /** Returns the column names in lower case, with hyphens for spaces and underscores. */
  public List<String> header() {
    return header;
  }

  /** Returns the position of a column, or -1. */
  public int column(String name) {
    return header.indexOf(name);
  }

  /**
   * For a log, whose rows each have one line but may be torn: a line whose quotes are broken then
   * reads as a row of one cell, and costs no other.
   */
  public void expectTornRows() {
    text.mayBeTorn = true;
  }

  /** Moves to the next row that is not blank, a comment or the header again; false at the end. */
  public boolean next() {
    try {
      for (long last = line; rows.hasNext(); ) {
        CsvRecord record = rows.next();
        line = linesBeforeRows + record.getStartingLineNumber();
        if (line - last > MAX_EMPTY_ROWS) {
          throw error("more than " + MAX_EMPTY_ROWS + " rows in a row hold no data; remove them");
        }
        row = cells(record);
        if (!isBlank() && !get(0).startsWith("#") && !repeatsHeader()) {
          return true;
        }
      }
      marks.check();
      return false;
    } catch (CsvParseException e) {
      if (e.getCause() instanceof InputException cause) {
        throw cause;
      }
      throw new InputException(
          lines.source(),
          line + 1,
          "the row cannot be read as CSV; check that its quotes are closed, and that it has at most 16384 cells");
    }
  }

  private boolean isBlank() {
    for (String cell : row) {
      if (!cell.isEmpty()) {
        return false;
      }
    }
    return true;
  }

  private boolean repeatsHeader() {
    return get(0).equalsIgnoreCase(header.get(0)) && names(row).equals(header);
  }

  /** Returns the number of cells in this row. */
  public int size() {
    return row.size();
  }

  /** Returns a trimmed cell of this row; empty if the row or the file has no such column. */
  public String get(int column) {
    return column >= 0 && column < row.size() ? row.get(column) : "";
  }

  /**
   * As {@link #get}, for a number that may reach a thousand, such as a weight or a time. If one
   * seems to have a thousands separator, {@link #next} refuses the file at its end.
   */
  public String quantity(int column) {
    if (column >= 0) {
      marks.note(column, get(column), line);
    }
    return get(column);
  }

  /** Returns a cell as a number below a thousand, such as degrees, or throws an error. */
  public double number(int column) {
    try {
      double value = Words.number(get(column));
      marks.note(column, get(column), line, false);
      return value;
    } catch (IllegalArgumentException e) {
      throw error(header.get(column) + ": " + e.getMessage());
    }
  }

  /**
   * Catches a decimal comma that was taken for a separator.
   *
   * @throws IllegalArgumentException if a whole number follows the last column
   */
  public void refuseSplitDecimal() {
    if (row.size() > header.size() && get(header.size()).matches("-?\\d+")) {
      throw new IllegalArgumentException(
          "the row has more numbers than the header has names; write decimals with a point");
    }
  }

  /** Returns the line on which this row starts. */
  public long line() {
    return line;
  }

  /** Returns an error about this row. */
  public InputException error(String message) {
    return new InputException(lines.source(), line, message);
  }

  /** The remaining lines as characters, so that the parser is under the same limits. */
  private static final class Rows extends Reader {
    private static final String WHOLE_ROW = "(?:(?:(?:\"[^\"]*+\")++|[^\",]*+)(?:[,]|$))*+";

    private final LineReader lines;
    private final Pattern wholeRow;
    boolean mayBeTorn;
    private String current;
    private int position;

    Rows(LineReader lines, char separator, @Nullable String first) {
      this.lines = lines;
      wholeRow = Pattern.compile(WHOLE_ROW.replace(',', separator));
      current = first == null ? "" : first + "\n";
    }

    @Override
    public int read(char[] target, int offset, int length) {
      if (position == current.length()) {
        String next = lines.next();
        if (next == null) {
          return -1;
        }
        boolean isTorn = mayBeTorn && next.contains("\"") && !wholeRow.matcher(next).matches();
        current = isTorn ? "torn\n" : next + "\n";
        position = 0;
      }
      int count = Math.min(length, current.length() - position);
      current.getChars(position, position + count, target, offset);
      position += count;
      return count;
    }

    @Override
    public void close() {}
  }
}
