package org.nearmirror.input.geo;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.nearmirror.file.InputException;
import org.nearmirror.input.RangeCollector;
import org.nearmirror.mirror.Location;
import org.nearmirror.table.CountryNumbers;
import org.nearmirror.table.RangeMap;

/** Lays geolocation files over each other, and fills in what one leaves to another. */
final class GeoMerge {
  private final List<GeoFile> files;
  private final Gazetteer gazetteer;

  GeoMerge(List<GeoFile> files) {
    this.files = files;
    joinGeonames();
    Gazetteer.Builder places = new Gazetteer.Builder();
    for (GeoFile file : files) {
      int[] ranges = new int[file.records.size()];
      for (int i = 0; i < file.database.size(); i++) {
        if (file.database.value(i) != RangeMap.NONE) {
          ranges[file.database.value(i)]++;
        }
      }
      for (int i = 0; i < file.corrections.size(); i++) {
        ranges[file.corrections.value(i)]++;
      }
      for (int i = 0; i < ranges.length; i++) {
        places.add(file.records.get(i), Math.max(1, ranges[i]));
      }
    }
    gazetteer = places.build();
  }

  /** MaxMind's Blocks files name countries and cities by the rows of its Locations files. */
  private void joinGeonames() {
    Map<String, GeoRecord> geonames = new HashMap<>();
    files.stream()
        .sorted(Comparator.comparing(file -> !file.english))
        .forEach(
            file ->
                file.geonames.forEach(
                    (id, place) -> geonames.merge(id, place, GeoMerge::withOtherName)));
    for (GeoFile file : files) {
      file.records.replaceAll(
          record -> {
            GeoRecord named = geonames.get(record.geonameId());
            return named == null
                ? record
                : new GeoRecord(
                    named.country(), named.region(), named.city(), record.location(), "");
          });
      if (!file.records.isEmpty()
          && file.records.stream()
              .allMatch(record -> record.country() == null && record.location() == null)) {
        throw new InputException(
            file.tally.source(),
            "names its countries only by geoname_id; also give --geo the Locations-en.csv that came with it, or the whole zip file");
      }
    }
    if (!files.isEmpty() && files.stream().allMatch(file -> file.records.isEmpty())) {
      throw new InputException(
          files.get(0).tally.source(),
          "holds names of places but no networks; also give --geo the Blocks files that came with it");
    }
  }

  private static GeoRecord withOtherName(GeoRecord place, GeoRecord translated) {
    return List.of(place.city().split("\\|", -1)).contains(translated.city())
        ? place
        : new GeoRecord(
            place.country(),
            place.region(),
            GeoRecord.join(place.city(), translated.city()),
            null,
            "");
  }

  Geography geography() {
    RangeMap spots = RangeMap.EMPTY;
    RangeCollector rows = new RangeCollector();
    for (GeoFile file : files) {
      int[] byRecord = file.records.stream().mapToInt(this::spot).toArray();
      spots = overlay(spots, file.database.map(record -> byRecord[record]));
      file.database = RangeMap.EMPTY;
      for (int i = 0; i < file.corrections.size(); i++) {
        int spot = byRecord[file.corrections.value(i)];
        if (spot != RangeMap.NONE) {
          rows.add(file.corrections.first(i), file.corrections.last(i), spot);
        }
      }
    }
    // A row takes what it lacks from the narrowest row around it that has that.
    RangeMap wider =
        overlay(
            rows.build(spot -> Spots.cell(spot) != RangeMap.NONE),
            rows.build(spot -> Spots.country(spot) != 0));
    spots = overlay(spots, overlay(wider, rows.build()));
    return new Geography(
        Zones.of(spots), gazetteer, files.stream().map(file -> file.tally).toList());
  }

  /**
   * A record with a city and no coordinates, as in a geofeed, is where other records put that city.
   */
  private int spot(GeoRecord record) {
    Location location = record.location();
    if (location == null && record.country() != null && !record.city().isEmpty()) {
      // A geofeed's region is like US-CA.
      String region = record.region().replaceFirst("^[A-Za-z]{2}-", "");
      List<Gazetteer.Place> found =
          gazetteer.find(record.city().split("\\|", -1)[0] + ", " + region, record.country());
      location = found.isEmpty() ? null : found.get(0).location();
    }
    return Spots.of(location, record.country());
  }

  private RangeMap overlay(RangeMap below, RangeMap above) {
    return below.isEmpty() || above.isEmpty()
        ? below.overlaidWith(above)
        : below.combine(above, this::overlay);
  }

  private int overlay(int below, int above) {
    int country = Spots.country(above) != 0 ? Spots.country(above) : Spots.country(below);
    if (Spots.cell(above) != RangeMap.NONE) {
      return Spots.of(Spots.cell(above), country);
    }
    if (Spots.country(below) == 0 || Spots.country(below) == country) {
      return Spots.of(Spots.cell(below), country);
    }
    // The place below is in the wrong country.
    Gazetteer.Place middle = gazetteer.middleOf(requireNonNull(CountryNumbers.country(country)));
    return Spots.of(middle == null ? RangeMap.NONE : Grid.cell(middle.location()), country);
  }
}
