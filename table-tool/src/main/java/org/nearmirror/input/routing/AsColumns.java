package org.nearmirror.input.routing;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.AsNumbers;
import org.nearmirror.address.Prefix;
import org.nearmirror.file.CsvFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.input.BadRows;
import org.nearmirror.input.Decompressed;
import org.nearmirror.input.FirstRows;
import org.nearmirror.input.NetworkColumns;
import org.nearmirror.input.Tally;
import org.nearmirror.input.bgp.LineFormat;
import org.nearmirror.input.geo.Geography;
import org.nearmirror.input.irr.IrrReader;
import org.nearmirror.input.topology.Announcements;

/**
 * A CSV file of networks and their ASes, in whichever columns its header or its vendor has them.
 */
record AsColumns(FirstRows.Row start, boolean hasHeader, NetworkColumns network, int as) {
  private static final Pattern NOT_ROUTED = Pattern.compile("(?i)|-|NA|None");
  private static final Pattern COLUMN_NAME = Pattern.compile("[a-z][a-z0-9_-]*");

  /** No registry has given out a number from here up to the private ones. */
  private static final long UNASSIGNED = 1_000_000;

  private static final long PRIVATE = 4_200_000_000L;

  /**
   * Returns the file's columns, or null if it is of another format.
   *
   * @throws InputException if its rows are of networks, but not of their ASes
   */
  static @Nullable AsColumns of(String source, FirstRows rows) {
    FirstRows.Row first = rows.first(row -> NetworkColumns.startOf(row.cells()) != null);
    FirstRows.Row header = rows.header();
    // Two AS numbers look like a range of numbered addresses, and a registry's remarks like
    // anything.
    if ((header == null && first != null && LineFormat.of(first.text()) == LineFormat.RELATIONSHIPS)
        || rows.first(row -> IrrReader.startsObject(row.text())) != null) {
      return null;
    }
    if (header == null && first != null) {
      header = rows.first(row -> row.line() < first.line() && namesAll(row, first));
    }
    if (header != null) {
      int as = NetworkColumns.asColumn(header.names());
      if (as < 0) {
        throw refusal(
            source,
            header,
            Geography.recognises(header),
            "has no AS column; name that column asn, or give another file");
      }
      NetworkColumns named = NetworkColumns.named(header.names());
      NetworkColumns network =
          named != null ? named : NetworkColumns.startOf(requireNonNull(first).cells());
      return new AsColumns(header, true, requireNonNull(network), as);
    }
    if (first == null) {
      return null;
    }
    List<String> cells = first.cells();
    boolean range = NetworkColumns.RANGE.equals(NetworkColumns.startOf(cells));
    if (range
        && cells.size() >= 4
        && cells.get(2).contains("/")
        && Prefix.tryParse(cells.get(2)) != null) {
      return new AsColumns(first, false, NetworkColumns.RANGE, 3); // IP2Location's
    }
    int as = range ? 2 : 1;
    long number = AsNumbers.tryParse(cells.get(as));
    boolean isId =
        number >= UNASSIGNED
            && number < PRIVATE
            && cells.size() > as + 1
            && cells.get(as + 1).matches("\\d*");
    boolean places = !isRouteAfterAll(cells) && Geography.recognises(first);
    if (places || isId) {
      throw refusal(
          source,
          first,
          places,
          "has "
              + number
              + " where an AS belongs, which is no AS in use; add a header that names the columns");
    }
    return null;
  }

  /** A dotted AS, like 1.10, looks like degrees. A place has two such cells, or a sign. */
  private static boolean isRouteAfterAll(List<String> cells) {
    boolean pfx2as = !cells.get(0).contains("/") && cells.get(1).matches("\\d{1,3}");
    return pfx2as
        || (cells.size() > 2
            && AsNumbers.tryParse(cells.get(1)) >= 0
            && cells.get(2).matches("\\d+"));
  }

  private static boolean namesAll(FirstRows.Row header, FirstRows.Row row) {
    return header.cells().size() == row.cells().size()
        && header.cells().stream().allMatch(cell -> COLUMN_NAME.matcher(cell).matches());
  }

  private static InputException refusal(
      String source, FirstRows.Row row, boolean places, String otherwise) {
    return new InputException(
        source,
        row.line(),
        places
            ? "holds places or countries, not routes: "
                + InputException.quote(row.text())
                + " has no AS; give it to --geo"
            : InputException.quote(row.text()) + " " + otherwise);
  }

  /** Reads all rows, but for the last of a file that turns out to be cut off. */
  void read(LineReader lines, Decompressed bytes, Announcements routes, Tally tally) {
    CsvFile csv = hasHeader ? FirstRows.below(start, lines) : FirstRows.from(start, as, lines);
    BadRows bad = new BadRows(tally);
    Runnable pending = () -> {};
    while (csv.next()) {
      pending.run();
      pending = parse(csv, routes, tally, bad);
    }
    if (!bytes.isTruncated()) {
      pending.run();
    }
  }

  /** Returns what adds this row. */
  private Runnable parse(CsvFile csv, Announcements routes, Tally tally, BadRows bad) {
    if (NOT_ROUTED.matcher(csv.get(as)).matches()) {
      return () -> {};
    }
    try {
      NetworkColumns.Range range = network.read(csv);
      IntList origins = LineFormat.origins(csv.get(as));
      return () -> {
        origins.forEach(origin -> routes.add(range.first(), range.last(), origin));
        tally.count(LineFormat.PREFIXES.unit());
        bad.end();
      };
    } catch (IllegalArgumentException e) {
      long line = csv.line();
      return () -> bad.skip(line, e);
    }
  }
}
