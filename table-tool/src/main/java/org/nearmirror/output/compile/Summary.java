package org.nearmirror.output.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.output.Choices;
import org.nearmirror.rank.Rankings;
import org.nearmirror.rank.Usage;
import org.nearmirror.table.Table;

/**
 * What went into a table, and what came out.
 *
 * @param coverage the share of routes that reach a mirror, from 0 to 1. With no routes it is 1 if
 *     text, geography or RTTs give any address a ranking, and otherwise 0
 * @param hasGraph whether the routing files hold both routes and links between ASes
 * @param lines the report for the operator
 */
public record Summary(double coverage, boolean hasGraph, List<String> lines) {
  static Summary of(
      Table table,
      Rankings.Written written,
      List<String> inputs,
      double coverage,
      boolean hasGraph) {
    int[] handles = written.handles();
    List<Usage> ranked = new ArrayList<>();
    int known = 0;
    for (Usage use : written.usage()) {
      if (table.tierCount(handles[use.id()]) > 0) {
        ranked.add(use);
        known += use.ranges();
      }
    }
    List<String> lines = new ArrayList<>(inputs);
    lines.add(
        "table: "
            + table.mirrors().size()
            + " mirrors, "
            + known
            + " ranges, "
            + ranked.size()
            + " rankings, costs in "
            + table.unit().label()
            + ", "
            + table.sizeInBytes()
            + " bytes");
    if (known > 0) {
      lines.addAll(shares(table, handles, ranked));
    }
    return new Summary(known == 0 ? 0 : coverage, hasGraph, List.copyOf(lines));
  }

  /** Writes the report to standard error. */
  public void print(Reporter reporter) {
    lines.forEach(reporter::info);
  }

  static String percent(double share) {
    return String.format(Locale.ROOT, "%.1f%%", 100 * share);
  }

  /** Splits each ranking's addresses among its best tier by weight, as a server does. */
  private static List<String> shares(Table table, int[] handles, List<Usage> usage) {
    List<Mirror> mirrors = table.mirrors();
    double[][] served = new double[mirrors.size()][2];
    double[] total = new double[2];
    Choices choices = new Choices(table);
    for (Usage use : usage) {
      List<Integer> tier = choices.bestTier(handles[use.id()]);
      double weights = 0;
      for (int mirror : tier) {
        weights += mirrors.get(mirror).weight();
      }
      total[0] += use.ipv4();
      total[1] += use.ipv6();
      for (int mirror : tier) {
        served[mirror][0] += use.ipv4() * mirrors.get(mirror).weight() / weights;
        served[mirror][1] += use.ipv6() * mirrors.get(mirror).weight() / weights;
      }
    }
    int width = mirrors.stream().mapToInt(mirror -> mirror.id().length()).max().orElseThrow();
    List<String> lines = new ArrayList<>(List.of("each mirror's share of the known addresses:"));
    for (int mirror = 0; mirror < mirrors.size(); mirror++) {
      StringBuilder line =
          new StringBuilder(
              ("  %-" + Math.min(width, 48) + "s").formatted(mirrors.get(mirror).id()));
      for (int family = 0; family < 2; family++) {
        if (total[family] > 0) {
          line.append(
              "  %6s of %s"
                  .formatted(
                      percent(served[mirror][family] / total[family]),
                      family == 0 ? "IPv4" : "IPv6"));
        }
      }
      lines.add(line.toString().stripTrailing());
    }
    return lines;
  }
}
