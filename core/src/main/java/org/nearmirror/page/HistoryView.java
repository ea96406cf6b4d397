package org.nearmirror.page;

import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.nearmirror.mirror.Country;
import org.nearmirror.stats.Count;
import org.nearmirror.stats.Dimension;
import org.nearmirror.stats.History;
import org.nearmirror.stats.Readably;
import org.nearmirror.stats.Totals.Row;

/** The status page's part on the latest days, for its template and as JSON. */
final class HistoryView {
  private static final DateTimeFormatter DAY = DateTimeFormatter.ofPattern("d MMM", Locale.ENGLISH);
  private static final int TOP_COUNTRIES = 10;

  /** A bar's length is in percent of the longest. */
  private record Bar(
      String flag, String name, String downloads, String noun, String size, long length) {}

  private HistoryView() {}

  /** Has the names that {@code table-tool stats --json} has. */
  static Map<String, Object> json(History history) {
    Map<String, Object> model = json(Map.of(), Count.sum(history.byDay().values()));
    model.put(
        "days",
        history.byDay().entrySet().stream()
            .map(day -> json(Map.of("day", day.getKey().toString()), day.getValue()))
            .toList());
    model.put("files", json("file", Dimension.FILE, history.files()));
    model.put("mirrors", json("mirror", Dimension.MIRROR, history.mirrors()));
    model.put("countries", json("country", Dimension.COUNTRY, history.countries()));
    return model;
  }

  private static List<Map<String, Object>> json(String key, Dimension dimension, List<Row> rows) {
    return rows.stream()
        .map(row -> json(Map.of(key, dimension.label(row.name())), row.total()))
        .toList();
  }

  private static Map<String, Object> json(Map<String, String> name, Count count) {
    Map<String, Object> json = new LinkedHashMap<>(name);
    json.put("downloads", count.downloads());
    json.put("bytes", count.bytes());
    return json;
  }

  static Map<String, Object> html(History history) {
    Count total = Count.sum(history.byDay().values());
    long most = history.byDay().values().stream().mapToLong(Count::downloads).max().orElse(0);
    LocalDate first = history.days().first();
    return Map.of(
        "total", bar("", "", total, 0),
        "first", DAY.format(first),
        "most", Readably.number(most),
        "days",
            first
                .datesUntil(history.days().last().plusDays(1))
                .map(
                    day ->
                        bar(
                            "",
                            DAY.format(day),
                            history.byDay().getOrDefault(day, Count.NONE),
                            most))
                .toList(),
        "topFiles", bars(Dimension.FILE, history.files()),
        "topCountries",
            bars(Dimension.COUNTRY, history.countries().stream().limit(TOP_COUNTRIES).toList()));
  }

  private static List<Bar> bars(Dimension dimension, List<Row> busiestFirst) {
    return busiestFirst.stream()
        .map(
            row -> {
              Country country =
                  dimension == Dimension.COUNTRY ? Country.tryParse(row.name()) : null;
              return bar(
                  Card.flag(country),
                  country == null ? dimension.label(row.name()) : country.englishName(),
                  row.total(),
                  busiestFirst.get(0).total().downloads());
            })
        .toList();
  }

  private static Bar bar(String flag, String name, Count count, long most) {
    return new Bar(
        flag,
        name,
        Readably.number(count.downloads()),
        count.downloads() == 1 ? "download" : "downloads",
        count.bytes() == 0 ? "" : Readably.size(count.bytes()),
        (long) Math.ceil(100.0 * count.downloads() / Math.max(1, most)));
  }
}
