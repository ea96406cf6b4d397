package org.nearmirror.page;

import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.nearmirror.map.DotMap;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.page.Status.Condition;
import org.nearmirror.page.Status.MirrorStatus;
import org.nearmirror.page.Status.State;
import org.nearmirror.presence.Completeness;
import org.nearmirror.select.Fitness;
import org.nearmirror.stats.Readably;

/** The status in words and drawings, for the page's template. Mirrors in trouble come first. */
final class StatusView {
  private static final int CHART_WIDTH = 90;
  private static final int CHART_HEIGHT = 20;

  /** So many mirrors in trouble are named at the top. */
  private static final int MAX_NAMED = 6;

  private final Status status;
  private final @Nullable DotMap map;
  private final Instant now;
  private final long downloads;
  private final long busiest;

  /** Takes a map whose owners are the mirrors' indexes, or null for none. */
  StatusView(Status status, @Nullable DotMap map, Instant now) {
    this.status = status;
    this.map = map;
    this.now = now;
    downloads = status.downloads();
    busiest = status.mirrors().stream().mapToLong(MirrorStatus::downloads).max().orElse(0);
  }

  Map<String, Object> model() {
    List<MirrorStatus> sorted =
        status.mirrors().stream()
            .sorted(
                Comparator.comparing(MirrorStatus::state)
                    .thenComparing(mirror -> -mirror.downloads()))
            .toList();
    Map<State, Long> counts =
        sorted.stream()
            .collect(
                Collectors.groupingBy(MirrorStatus::state, TreeMap::new, Collectors.counting()));
    List<Map<String, Object>> rows = sorted.stream().map(this::row).toList();
    long troubled =
        sorted.stream().filter(mirror -> mirror.state().compareTo(State.UP) < 0).count();
    Map<String, Object> model = new HashMap<>();
    model.put("tableAge", sorted.isEmpty() ? "no table" : Fitness.span(status.tableAge()));
    model.put("downloads", Readably.number(downloads));
    model.put("originShare", Readably.percent(status.originDownloads(), downloads));
    model.put("problems", status.problems());
    model.put(
        "states",
        counts.entrySet().stream()
            .map(count -> Map.of("state", count.getKey().label(), "count", count.getValue()))
            .toList());
    model.put("troubled", rows.stream().limit(Math.min(troubled, MAX_NAMED)).toList());
    model.put("mirrors", rows);
    model.put("map", map == null ? "" : draw(map, sorted));
    return model;
  }

  private String draw(DotMap land, List<MirrorStatus> sorted) {
    for (MirrorStatus mirror : sorted) {
      if (mirror.state() != State.DISABLED) {
        land.pin(
            mirror.mirror().location(),
            mirror.state().takesClients() ? DotMap.Mark.MIRROR : DotMap.Mark.TROUBLED,
            Card.of(mirror.mirror()).title(),
            mirror.index());
      }
    }
    return land.html(
        "Which mirror serves each place",
        index -> Card.of(status.mirrors().get(index).mirror()).title());
  }

  private Map<String, Object> row(MirrorStatus shown) {
    Mirror mirror = shown.mirror();
    Condition condition = shown.condition();
    Map<String, Object> row = new HashMap<>();
    row.put("index", shown.index());
    row.put("card", Card.of(mirror));
    row.put("url", mirror.url());
    row.put("state", shown.state().label());
    row.put("reason", condition.reason().replaceFirst("^" + shown.state().label() + "(:? |$)", ""));
    row.put("fallback", mirror.isFallback());
    row.put("lag", condition.lag() == null ? "" : Fitness.span(condition.lag()));
    row.put(
        "latency",
        Double.isNaN(condition.latencyMillis())
            ? ""
            : Math.round(condition.latencyMillis()) + " ms");
    row.put("speed", shown.speed() == null ? "" : shown.speed().words());
    row.put("colour", map == null ? "" : map.colour(shown.index()));
    row.put("share", Readably.percent(shown.downloads(), downloads));
    row.put("bar", 100 * shown.downloads() / Math.max(1, busiest));
    row.put("limit", mirror.maxShare() < 1 ? Readably.percent(mirror.maxShare()) : "");
    String budget =
        mirror.monthlyTraffic() == 0 ? "" : " of " + Readably.size(mirror.monthlyTraffic());
    if (shown.bytesThisMonth() > 0 || !budget.isEmpty()) {
      row.put("sent", Readably.size(shown.bytesThisMonth()) + budget + " this month");
    }
    files(shown, row);
    row.put("probed", !condition.history().isEmpty());
    chart(condition.history(), row);
    return row;
  }

  private void files(MirrorStatus mirror, Map<String, Object> row) {
    Completeness files = mirror.completeness();
    if (files.scanFailure() != null) {
      row.put("scanFailure", files.scanFailure());
    }
    if (mirror.hasFileCounts()) {
      row.put(
          "complete",
          Readably.number(files.files())
              + " of "
              + Readably.number(files.files() + files.missing()));
      row.put(
          "scanned",
          files.scannedAt() == null
              ? "of those asked for"
              : "scanned " + Fitness.span(Duration.between(files.scannedAt(), now).abs()) + " ago");
      row.put("lacks", files.missing() == 0 ? "" : Readably.number(files.missing()));
      row.put("examples", files.examples());
    }
  }

  /** Draws the latest probes as SVG paths: a bar for each answer, a full one for each failure. */
  private static void chart(List<Double> history, Map<String, Object> row) {
    double highest =
        history.stream()
            .filter(millis -> !millis.isNaN())
            .mapToDouble(millis -> millis)
            .max()
            .orElse(0);
    StringBuilder answers = new StringBuilder();
    StringBuilder failures = new StringBuilder();
    int x = CHART_WIDTH - 3 * history.size() + 1;
    for (double millis : history) {
      long height =
          Double.isNaN(millis)
              ? CHART_HEIGHT
              : 1 + Math.round((CHART_HEIGHT - 1) * millis / Math.max(10, highest));
      (Double.isNaN(millis) ? failures : answers)
          .append('M')
          .append(x)
          .append(' ')
          .append(CHART_HEIGHT)
          .append("v-")
          .append(height);
      x += 3;
    }
    row.put("answers", answers.toString());
    row.put("failures", failures.toString());
  }
}
