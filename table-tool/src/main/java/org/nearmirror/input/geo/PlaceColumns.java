package org.nearmirror.input.geo;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.input.DigestReader;
import org.nearmirror.input.DigestWriter;
import org.nearmirror.input.geo.Gazetteer.Place;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.table.CountryNumbers;

/**
 * Places, numbered from 0 and country by country. They lie in a few arrays, so that a digest loads
 * a city database's in bulk, and only those that are asked for become objects.
 */
final class PlaceColumns {
  private final int[] countries;
  private final int[] regions;
  private final int[] cities;
  private final long[] latitudes;
  private final long[] longitudes;
  private final int[] ranges;

  /** The distinct names in a row, and where each of them ends. */
  private final String names;

  private final int[] ends;

  PlaceColumns(Collection<Place> unsorted) {
    List<Place> places = unsorted.stream().sorted(Comparator.comparing(Place::country)).toList();
    Map<String, Integer> numbers = new LinkedHashMap<>();
    ToIntFunction<String> number = name -> numbers.computeIfAbsent(name, unused -> numbers.size());
    countries = places.stream().map(Place::country).mapToInt(CountryNumbers::of).toArray();
    regions = places.stream().map(Place::region).mapToInt(number).toArray();
    cities = places.stream().map(Place::city).mapToInt(number).toArray();
    latitudes = bits(places, Location::latitude);
    longitudes = bits(places, Location::longitude);
    ranges = places.stream().mapToInt(Place::ranges).toArray();
    names = String.join("", numbers.keySet());
    ends = numbers.keySet().stream().mapToInt(String::length).toArray();
    Arrays.parallelPrefix(ends, Integer::sum);
  }

  private static long[] bits(List<Place> places, ToDoubleFunction<Location> degrees) {
    return places.stream()
        .mapToLong(place -> Double.doubleToRawLongBits(degrees.applyAsDouble(place.location())))
        .toArray();
  }

  /** Reads what {@link #writeTo} wrote. */
  PlaceColumns(DigestReader in) {
    countries = in.getInts();
    regions = in.getInts();
    cities = in.getInts();
    latitudes = in.getLongs();
    longitudes = in.getLongs();
    ranges = in.getInts();
    names = in.getText();
    ends = in.getInts();
  }

  void writeTo(DigestWriter out) {
    out.putInts(countries).putInts(regions).putInts(cities);
    out.putLongs(latitudes).putLongs(longitudes).putInts(ranges).putText(names).putInts(ends);
  }

  /** Returns the numbers of a country's places, or with null of all. */
  int[] in(@Nullable Country country) {
    int number = CountryNumbers.of(country);
    return country == null
        ? IntStream.range(0, countries.length).toArray()
        : IntStream.range(firstOf(number), firstOf(number + 1)).toArray();
  }

  private int firstOf(int country) {
    return ~IntArrays.binarySearch(countries, country, (some, wanted) -> some < wanted ? -1 : 1);
  }

  Place get(int place) {
    return new Place(country(place), region(place), city(place), location(place), ranges[place]);
  }

  Country country(int place) {
    return requireNonNull(CountryNumbers.country(countries[place]));
  }

  String region(int place) {
    return name(regions[place]);
  }

  String city(int place) {
    return name(cities[place]);
  }

  Location location(int place) {
    return new Location(
        Double.longBitsToDouble(latitudes[place]), Double.longBitsToDouble(longitudes[place]));
  }

  private String name(int number) {
    return names.substring(number == 0 ? 0 : ends[number - 1], ends[number]);
  }
}
