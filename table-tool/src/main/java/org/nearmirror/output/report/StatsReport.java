package org.nearmirror.output.report;

import com.google.gson.JsonObject;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.List;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.nearmirror.placement.study.TextTable;
import org.nearmirror.stats.Count;
import org.nearmirror.stats.Dimension;
import org.nearmirror.stats.Readably;
import org.nearmirror.stats.Totals;

/** Totals as tables, CSV or JSON. The last two are streamed, and so may have any length. */
public final class StatsReport {
  /** As the number of rows: all of them, in the order of their names. */
  public static final int ALL = Integer.MAX_VALUE;

  public static final int MAX_TOP = 10_000;

  /** A spreadsheet runs a cell that starts so; some also start a cell at a semicolon or a tab. */
  private static final Pattern FORMULA = Pattern.compile("(^|[;\\t\\r\\n])(?=[\\s\"]*[=+\\-@])");

  /** What the downloads can be listed by. */
  public enum Section {
    MONTH(null),
    DAY(null),
    FILE(Dimension.FILE),
    MIRROR(Dimension.MIRROR),
    COUNTRY(Dimension.COUNTRY);

    private final @Nullable Dimension dimension;

    Section(@Nullable Dimension dimension) {
      this.dimension = dimension;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The day is empty unless a file, mirror or country is listed day by day. */
  private record Line(String name, String day, Count count) {}

  private final Totals totals;
  private final List<Section> sections;
  private final boolean daily;
  private final int top;
  private final NavigableMap<LocalDate, Count> byDay;
  private final Count total;

  public StatsReport(Totals totals, List<Section> sections, boolean daily, int top) {
    this.totals = totals;
    this.sections = sections.stream().distinct().toList();
    this.daily = daily;
    this.top = top;
    byDay = totals.byDay();
    total = Count.sum(byDay.values());
  }

  private void lines(Section section, Consumer<Line> out) {
    Dimension dimension = section.dimension;
    if (dimension == null) {
      Function<LocalDate, Object> period = section == Section.DAY ? day -> day : YearMonth::from;
      NavigableMap<String, Count> sums = new TreeMap<>();
      byDay.forEach((day, count) -> sums.merge(period.apply(day).toString(), count, Count::plus));
      sums.entrySet().stream()
          .skip(Math.max(0, sums.size() - top))
          .forEach(sum -> out.accept(new Line(sum.getKey(), "", sum.getValue())));
      return;
    }
    Consumer<Totals.Row> print =
        row -> {
          String name = dimension.label(row.name());
          if (daily) {
            row.days().forEach((day, count) -> out.accept(new Line(name, day.toString(), count)));
          } else {
            out.accept(new Line(name, "", row.total()));
          }
        };
    if (top == ALL) {
      totals.forEach(dimension, print);
    } else {
      totals.top(dimension, top).forEach(print);
    }
  }

  public void printTables(PrintWriter out) {
    if (byDay.isEmpty()) {
      out.println("No downloads in this period.");
      return;
    }
    out.printf(
        "%s %s of %s from %s to %s (UTC)%n",
        Readably.number(total.downloads()),
        total.downloads() == 1 ? "download" : "downloads",
        Readably.size(total.bytes()),
        byDay.firstKey(),
        byDay.lastKey());
    for (Section section : sections) {
      TextTable table = new TextTable(List.of(section.toString(), "downloads", "share", "bytes"));
      lines(
          section,
          line ->
              table.add(
                  List.of(
                      (line.day + " " + line.name).strip(),
                      Readably.number(line.count.downloads()),
                      Readably.percent(line.count.downloads(), total.downloads()),
                      Readably.size(line.count.bytes()))));
      out.println();
      table.print(out);
    }
  }

  public void printCsv(PrintWriter out) throws IOException {
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    csv.writeRecord(csvRow("by", "name", "day", "downloads", "bytes"));
    for (Section section : sections) {
      lines(
          section,
          line ->
              csv.writeRecord(
                  csvRow(
                      section.toString(),
                      FORMULA.matcher(line.name).replaceAll("$1'"),
                      line.day,
                      Long.toString(line.count.downloads()),
                      Long.toString(line.count.bytes()))));
    }
    csv.flush();
  }

  private List<String> csvRow(String by, String name, String day, String downloads, String bytes) {
    return daily ? List.of(by, name, day, downloads, bytes) : List.of(by, name, downloads, bytes);
  }

  public void printJson(PrintWriter out) {
    out.print("{\"downloads\":" + total.downloads() + ",\"bytes\":" + total.bytes());
    for (Section section : sections) {
      Dimension dimension = section.dimension;
      out.print(",\n\"" + (dimension == null ? section + "s" : dimension.plural()) + "\":[");
      AtomicReference<String> separator = new AtomicReference<>("\n");
      lines(
          section,
          line -> {
            JsonObject row = new JsonObject();
            row.addProperty(section.toString(), line.name);
            if (!line.day.isEmpty()) {
              row.addProperty("day", line.day);
            }
            row.addProperty("downloads", line.count.downloads());
            row.addProperty("bytes", line.count.bytes());
            out.print(separator.getAndSet(",\n") + row);
          });
      out.print("]");
    }
    out.print("}\n");
  }
}
