package org.nearmirror.input.geo;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.file.InputException;
import org.nearmirror.input.DigestReader;
import org.nearmirror.input.DigestWriter;
import org.nearmirror.input.FirstRows;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.table.RangeMap;

/**
 * All geolocation files, merged.
 *
 * @param zones each address's cell and country
 * @param gazetteer the places that the files name
 * @param tallies what each file held, in the order given
 */
public record Geography(Zones zones, Gazetteer gazetteer, List<Tally> tallies) {
  /** As {@link #readAny}, for a caller that has no use for countries alone, and refuses those. */
  public static Geography read(List<Path> files, Reporter reporter) {
    Geography geography = readAny(files, reporter);
    if (!files.isEmpty() && !geography.hasPlaces()) {
      throw new InputException(
          files.get(0),
          "no record has a latitude and a longitude; use a city database, not one of countries or ASes");
    }
    return geography;
  }

  /**
   * Reads the files, on all cores. The operator's rows and geofeeds are corrections, so they
   * overrule any database, and among them the narrowest wins. Of two databases the later wins.
   */
  public static Geography readAny(List<Path> files, Reporter reporter) {
    return new GeoMerge(
            Parallel.map(files, file -> GeoFile.read(file, reporter)).stream()
                .flatMap(List::stream)
                .toList())
        .geography();
  }

  /** Reads what {@link #writeTo} wrote, for the same content under these names. */
  public static Geography readFrom(DigestReader in, List<Path> files) {
    return new Geography(
        new Zones(in), Gazetteer.readFrom(in), in.getList(() -> Tally.readFrom(in, files)));
  }

  public void writeTo(DigestWriter out, List<Path> files) {
    zones.writeTo(out);
    gazetteer.writeTo(out);
    out.putList(tallies, tally -> tally.writeTo(out, files));
  }

  /** Whether this is the header or a row of a geolocation file. */
  public static boolean recognises(FirstRows.Row row) {
    return GeoLayout.named(row.names()) != null || GeoLayout.ofRow(row.cells()) != null;
  }

  /** Returns the same geography, whose zones also tell the origins of these routes apart. */
  public Geography with(Routes routes) {
    return new Geography(zones.with(routes), gazetteer, tallies);
  }

  /** Whether any address has a cell. */
  public boolean hasPlaces() {
    return IntStream.range(0, zones.size()).anyMatch(zone -> zones.cell(zone) != RangeMap.NONE);
  }

  /** Whether any address has a country. */
  public boolean hasCountries() {
    return IntStream.range(0, zones.size()).anyMatch(zone -> zones.country(zone) != null);
  }

  public @Nullable Country country(Address address) {
    return zones.country(zones.map().get(address));
  }

  /** Returns the centre of an address's cell. */
  public @Nullable Location location(Address address) {
    int cell = zones.cellAt(address);
    return cell == RangeMap.NONE ? null : Grid.centre(cell);
  }
}
