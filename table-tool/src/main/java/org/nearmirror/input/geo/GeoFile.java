package org.nearmirror.input.geo;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.CsvFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.file.Words;
import org.nearmirror.input.Archive;
import org.nearmirror.input.BadRows;
import org.nearmirror.input.Decompressed;
import org.nearmirror.input.FirstRows;
import org.nearmirror.input.MmdbFile;
import org.nearmirror.input.NetworkColumns;
import org.nearmirror.input.RangeCollector;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.mirror.Country;
import org.nearmirror.table.RangeMap;

/**
 * What one geolocation file holds, or one member of an archive. Its format is told from its
 * content.
 */
final class GeoFile {
  /** What vendors write where they know no country, or only a continent. */
  private static final Pattern NO_COUNTRY =
      Pattern.compile("(?i)|-|ZZ|XX|EU|AP|A1|A2|O1|None|Unknown");

  final Tally tally;

  /** The distinct records. The ranges' values are positions in this list. */
  final List<GeoRecord> records = new ArrayList<>();

  /** The operator's rows, or a geofeed's. */
  final RangeCollector corrections = new RangeCollector();

  /** The rows of MaxMind's Locations file, by their ids. */
  final Map<String, GeoRecord> geonames = new HashMap<>();

  /** Whether those are in English. */
  boolean english;

  RangeMap database = RangeMap.EMPTY;

  private final Map<GeoRecord, Integer> numbers = new HashMap<>();
  private final Map<String, String> texts = new HashMap<>();

  private GeoFile(String source) {
    tally = new Tally(source);
  }

  static List<GeoFile> read(Path file, Reporter reporter) {
    List<GeoFile> members = new ArrayList<>();
    try (Decompressed bytes = Archive.open(file, false, reporter)) {
      Archive.forEach(
          file,
          bytes,
          (source, in) -> {
            GeoFile member = new GeoFile(source);
            if (MmdbFile.isBinary(in)) {
              member.readMmdb(in, reporter);
            } else {
              member.readCsv(new FirstRows(in), new LineReader(source, in));
            }
            member.numbers.clear();
            members.add(member);
          });
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    }
    return members;
  }

  private void readMmdb(InputStream in, Reporter reporter) throws IOException {
    database = MmdbFile.read(in, fields -> number(GeoRecord.of(fields)), tally, reporter);
    if (records.isEmpty()) {
      throw new InputException(
          tally.source(),
          "no record has a place or a country; use a city database, and give one of ASes to --routing");
    }
  }

  private int number(GeoRecord record) {
    if (record.isEmpty()) {
      return RangeMap.NONE;
    }
    Integer number = numbers.get(record);
    if (number == null) {
      number = records.size();
      GeoRecord shared =
          new GeoRecord(
              record.country(),
              shared(record.region()),
              shared(record.city()),
              record.location(),
              record.geonameId());
      records.add(shared);
      numbers.put(shared, number);
    }
    return number;
  }

  private String shared(String text) {
    return texts.computeIfAbsent(text, Function.identity());
  }

  private void readCsv(FirstRows rows, LineReader lines) {
    FirstRows.Row header = rows.header();
    if (header != null) {
      GeoLayout layout = GeoLayout.named(header.names());
      if (layout == null) {
        throw new InputException(
            tally.source(),
            header.line(),
            "the header "
                + InputException.quote(header.text())
                + " has neither latitude and longitude nor a country; "
                + (NetworkColumns.asColumn(header.names()) >= 0
                    ? "give this file to --routing"
                    : "name the columns like network,latitude,longitude,country"));
      }
      readRows(FirstRows.below(header, lines), layout);
      return;
    }
    header = rows.first(row -> row.names().containsAll(List.of("geoname-id", "country-iso-code")));
    if (header != null) {
      readGeonames(FirstRows.below(header, lines));
      return;
    }
    FirstRows.Row first = rows.first(row -> NetworkColumns.startOf(row.cells()) != null);
    // A row that lacks its place may look like one of a layout that has no places.
    GeoLayout layout =
        rows.all().stream()
            .map(row -> GeoLayout.ofRow(row.cells()))
            .filter(Objects::nonNull)
            .min(Comparator.comparing(found -> found.latitude() < 0))
            .orElse(null);
    if (first == null || layout == null) {
      throw unrecognised(first != null ? first : rows.first(row -> true));
    }

    int columns = Math.min(first.cells().size(), 3);
    readRows(FirstRows.from(first, columns, lines), layout);
  }

  private InputException unrecognised(FirstRows.@Nullable Row row) {
    String cure =
        "; give an MMDB file, a vendor's CSV file or a geofeed, or start the file with the line network,latitude,longitude";
    return row == null
        ? new InputException(tally.source(), 1, "holds no rows" + cure)
        : new InputException(
            tally.source(),
            row.line(),
            InputException.quote(row.text())
                + " is no header or row of geolocation that is known"
                + cure);
  }

  private void readRows(CsvFile csv, GeoLayout layout) {
    RangeCollector rows = layout.isDatabase() ? new RangeCollector() : corrections;
    BadRows bad = new BadRows(tally);
    while (csv.next()) {
      try {
        readRow(csv, layout, rows);
        bad.end();
      } catch (IllegalArgumentException e) {
        if (!layout.equals(GeoLayout.GEOFEED)) {
          throw csv.error(String.valueOf(e.getMessage()));
        }
        // The feed is another's, and RFC 8805 has a bad entry cost only itself.
        bad.skip(csv.line(), e);
      }
    }
    if (rows.size() == 0) {
      throw csv.error("no row has a place or a country; add rows like 192.0.2.0/24,50.11,8.68");
    }
    database = layout.isDatabase() ? rows.build() : RangeMap.EMPTY;
  }

  private void readRow(CsvFile csv, GeoLayout layout, RangeCollector rows) {
    if (!layout.isDatabase() && layout.latitude() >= 0) {
      csv.refuseSplitDecimal();
    }
    boolean located = !(cell(csv, layout.latitude()) + cell(csv, layout.longitude())).isEmpty();
    int number =
        number(
            new GeoRecord(
                country(csv, layout.country()),
                cell(csv, layout.region()),
                cell(csv, layout.city()),
                located
                    ? GeoRecord.location(
                        degrees(csv, layout.latitude(), "latitude"),
                        degrees(csv, layout.longitude(), "longitude"))
                    : null,
                csv.get(layout.geonameId())));
    // A vendor's filler between the families is no range.
    if (number != RangeMap.NONE || !layout.isDatabase()) {
      NetworkColumns.Range range = layout.network().read(csv);
      if (number != RangeMap.NONE) {
        rows.add(range.first(), range.last(), number);
      }
    }
    tally.count(number == RangeMap.NONE ? "networks with no place" : "networks");
  }

  private static String cell(CsvFile csv, int column) {
    return csv.get(column).equals("-") ? "" : csv.get(column);
  }

  private static double degrees(CsvFile csv, int column, String name) {
    try {
      return Words.number(csv.get(column));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(name + ": " + e.getMessage(), e);
    }
  }

  private @Nullable Country country(CsvFile csv, int column) {
    String text = csv.get(column);
    Country country = Country.tryParse(text);
    if (country == null && !NO_COUNTRY.matcher(text).matches()) {
      tally.skip(
          csv.line(),
          "the country "
              + InputException.quote(text)
              + ", which is not known; write its ISO 3166 code, like DE");
    }
    return country;
  }

  private void readGeonames(CsvFile csv) {
    int id = csv.column("geoname-id");
    int country = csv.column("country-iso-code");
    int region = csv.column("subdivision-1-name");
    int code = csv.column("subdivision-1-iso-code");
    int city = csv.column("city-name");
    while (csv.next()) {
      geonames.put(
          csv.get(id),
          new GeoRecord(
              Country.tryParse(csv.get(country)),
              shared(GeoRecord.join(csv.get(region), csv.get(code))),
              csv.get(city),
              null,
              ""));
      english |= csv.get(csv.column("locale-code")).equals("en");
      tally.count("names of places");
    }
  }
}
