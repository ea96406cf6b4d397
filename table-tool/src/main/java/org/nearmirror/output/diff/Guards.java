package org.nearmirror.output.diff;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.output.compile.Compilation;
import org.nearmirror.table.Table;

/**
 * What a new table must meet to replace the live one. Both limits are fractions.
 *
 * @param maxChange the most of either family's networks in use that may move or lose their route
 * @param minCoverage the least share of routes that must reach a mirror
 */
public record Guards(double maxChange, double minCoverage) {
  /** Throws {@link InputException} if the table may not replace the file, which need not exist. */
  public void check(Compilation compilation, Path live, Reporter reporter) {
    double coverage = compilation.summary().coverage();
    if (coverage < minCoverage) {
      throw new InputException(
          live,
          "not replaced: only "
              + DiffReport.percent(coverage)
              + " of routes reach a mirror, below --min-coverage "
              + minCoverage
              + "; check the routing files and the mirrors' AS numbers");
    }
    if (maxChange >= 1 && minCoverage <= 0) {
      return;
    }
    Table old = live.toFile().length() == 0 ? null : open(live);
    checkGraph(old, compilation, live);
    if (old != null && maxChange < 1) {
      checkChange(new ChangeInUse(old, compilation.table()), live, reporter);
    }
  }

  /**
   * With geolocation every route reaches a mirror by its place, so the loss of the AS graph does
   * not show in the coverage. A graph that was always thin is no loss.
   */
  private void checkGraph(@Nullable Table old, Compilation compilation, Path live) {
    double now = compilation.table().linkedShare();
    boolean fallsBelow =
        now < minCoverage
            && (old == null ? compilation.summary().hasGraph() : old.linkedShare() >= minCoverage);
    if (fallsBelow || (old != null && old.linkedShare() - now > maxChange)) {
      throw new InputException(
          live,
          "not replaced: the AS graph holds the ASes of only "
              + DiffReport.percent(now)
              + " of routes"
              + (old == null
                  ? ""
                  : ", where the live table's held " + DiffReport.percent(old.linkedShare()))
              + "; check the AS relationships and BGP dumps, or if that is meant, run once with --max-change 1 --min-coverage 0");
    }
  }

  private void checkChange(ChangeInUse changes, Path live, Reporter reporter) {
    for (Family family : Family.values()) {
      double share = changes.of(family);
      String change =
          DiffReport.percent(share) + " of the live table's " + family + " space in use";
      if (share > maxChange) {
        throw new InputException(
            live,
            "not replaced: "
                + change
                + " would move or lose its route, above --max-change "
                + maxChange
                + "; check the sources, or if the change is meant, run once with --max-change 1");
      }
      if (!Double.isNaN(share)) {
        reporter.info(change + " changes, apart from moves to a new mirror");
      }
    }
  }

  /** Returns null for a table that cannot be read, unless it has to be compared. */
  private @Nullable Table open(Path live) {
    try {
      return Table.open(live);
    } catch (InputException e) {
      if (maxChange >= 1) {
        return null;
      }
      throw new InputException(
          "--max-change",
          "the live table cannot be compared, so it was not replaced ("
              + e.getMessage()
              + "); run once with --max-change 1");
    }
  }
}
