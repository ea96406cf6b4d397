package org.nearmirror.input.geo;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.input.DigestReader;
import org.nearmirror.input.DigestWriter;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;

/** The places that geolocation files name, to be found by name or by country. */
public final class Gazetteer {
  /** Places of one name that are no further apart are parts of one city. */
  private static final double CITY_KM = 60;

  /** The space in "Cambridge MA". */
  private static final Pattern STATE_CODE = Pattern.compile(" (?=[A-Z]{2,3}$)");

  /**
   * A place in the files.
   *
   * @param region as in {@link GeoRecord}
   * @param city as in {@link GeoRecord}
   * @param ranges how many ranges of addresses are there, which tells a city from a village
   */
  public record Place(Country country, String region, String city, Location location, int ranges) {
    /** Returns its name, like "Portland, Oregon, US". */
    public String label() {
      return Stream.of(city, region, country.code())
          .map(names -> names.split("\\|", -1)[0].replaceAll("\\p{Cc}", "?"))
          .filter(name -> !name.isEmpty())
          .collect(Collectors.joining(", "));
    }

    private Place plus(Place other) {
      return new Place(
          country,
          region,
          city,
          other.ranges > ranges ? other.location : location,
          ranges + other.ranges);
    }
  }

  /** Joins the records that have one name in one cell. */
  static final class Builder {
    private record Key(Country country, String region, String city, int cell) {}

    private final Map<Key, Place> places = new LinkedHashMap<>();

    void add(GeoRecord record, int ranges) {
      if (record.country() != null && record.location() != null) {
        places.merge(
            new Key(record.country(), record.region(), record.city(), Grid.cell(record.location())),
            new Place(record.country(), record.region(), record.city(), record.location(), ranges),
            Place::plus);
      }
    }

    Gazetteer build() {
      return new Gazetteer(new PlaceColumns(places.values()), null, null);
    }
  }

  private final PlaceColumns places;
  private final Index byCity;
  private final Index byRegion;
  private final Map<Country, Place> middles = new ConcurrentHashMap<>();

  /** The stems of a city's or a region's names, which are slow to make. */
  private final Map<String, List<String>> stems = new ConcurrentHashMap<>();

  private Gazetteer(PlaceColumns places, long @Nullable [] cities, long @Nullable [] regions) {
    this.places = places;
    byCity = new Index(places::city, cities);
    byRegion = new Index(places::region, regions);
  }

  static Gazetteer readFrom(DigestReader in) {
    return new Gazetteer(new PlaceColumns(in), in.getLongs(), in.getLongs());
  }

  void writeTo(DigestWriter out) {
    places.writeTo(out);
    out.putLongs(byCity.entries()).putLongs(byRegion.entries());
  }

  /**
   * Returns the cities that a name may mean, the one with the most ranges first. If no city has the
   * name, a region may: Tokyo is one, of wards.
   *
   * @param text like "Köln", "Portland, ME" or "Paris, France"
   * @param country null for any
   */
  public List<Place> find(String text, @Nullable Country country) {
    PlaceName name = PlaceName.of(text);
    List<Place> found = byCity.find(name.stem(), country);
    if (found.isEmpty()) {
      found = byRegion.find(name.stem(), country);
      Matcher state = STATE_CODE.matcher(text);
      return found.isEmpty() && state.find()
          ? find(state.replaceFirst(","), country)
          : cities(found).stream().limit(1).toList();
    }
    for (String qualifier : name.qualifiers()) {
      found = narrowed(found, place -> isIn(place, qualifier));
    }
    Country named = Country.tryParse(text.substring(text.lastIndexOf(',') + 1));
    return cities(narrowed(found, place -> place.country().equals(named)));
  }

  /** Finds places by one kind of their names. */
  private final class Index {
    private final IntFunction<String> names;

    /**
     * Sorted: a stem's hash, and below it a place. Made when first needed, unless a digest has it.
     */
    private long @Nullable [] entries;

    Index(IntFunction<String> names, long @Nullable [] entries) {
      this.names = names;
      this.entries = entries;
    }

    synchronized long[] entries() {
      if (entries == null) {
        LongStream.Builder all = LongStream.builder();
        for (int place : places.in(null)) {
          stems(names.apply(place)).forEach(stem -> all.add((long) stem.hashCode() << 32 | place));
        }
        entries = all.build().sorted().toArray();
      }
      return entries;
    }

    List<Place> find(String stem, @Nullable Country country) {
      long[] all = entries();
      int at = Arrays.binarySearch(all, (long) stem.hashCode() << 32);
      return Arrays.stream(all, at < 0 ? ~at : at, all.length)
          .takeWhile(entry -> entry >> 32 == stem.hashCode())
          .mapToInt(entry -> (int) entry)
          .filter(place -> country == null || country.equals(places.country(place)))
          .filter(place -> stems(names.apply(place)).contains(stem))
          .mapToObj(places::get)
          .toList();
    }
  }

  private List<String> stems(String names) {
    return stems.computeIfAbsent(
        names,
        unused ->
            Stream.of(names.split("\\|", -1))
                .map(name -> PlaceName.of(name).stem())
                .filter(stem -> !stem.isEmpty())
                .distinct()
                .toList());
  }

  private static List<Place> narrowed(List<Place> places, Predicate<Place> wanted) {
    return places.stream().anyMatch(wanted) ? places.stream().filter(wanted).toList() : places;
  }

  private static boolean isIn(Place place, String qualifier) {
    String wanted = PlaceName.region(qualifier, place.country());
    return Stream.of((place.region() + "|" + place.city()).split("\\|", -1))
        .flatMap(name -> PlaceName.parts(name).stream())
        .anyMatch(part -> PlaceName.region(part, place.country()).equals(wanted));
  }

  /** Joins the parts of each city under the name and place of its largest. */
  private static List<Place> cities(List<Place> parts) {
    Comparator<Place> largestFirst = Comparator.comparingInt(Place::ranges).reversed();
    List<Place> cities = new ArrayList<>();
    for (Place part : parts.stream().sorted(largestFirst).toList()) {
      int i = 0;
      while (i < cities.size() && cities.get(i).location().kmTo(part.location()) > CITY_KM) {
        i++;
      }
      if (i == cities.size()) {
        cities.add(part);
      } else {
        cities.set(i, cities.get(i).plus(part));
      }
    }
    cities.sort(largestFirst);
    return cities;
  }

  /** Returns the place in the middle of a country's networks, or null if it has none. */
  public @Nullable Place middleOf(Country country) {
    return middles.computeIfAbsent(
        country,
        unused -> {
          Point sum = new Point(0, 0, 0);
          for (int number : places.in(country)) {
            Place place = places.get(number);
            sum = sum.plus(Point.of(place.location()), place.ranges());
          }
          return nearest(sum.location(), country);
        });
  }

  /** Returns the nearest place of a country, or with null of any; null if there is none. */
  public @Nullable Place nearest(Location location, @Nullable Country country) {
    int nearest = -1;
    double least = Double.POSITIVE_INFINITY;
    for (int place : places.in(country)) {
      Location there = places.location(place);
      // A degree of latitude is over 110 km, which rules most places out cheaply.
      if (110 * Math.abs(there.latitude() - location.latitude()) < least) {
        double km = there.kmTo(location);
        nearest = km < least ? place : nearest;
        least = Math.min(least, km);
      }
    }
    return nearest < 0 ? null : places.get(nearest);
  }
}
