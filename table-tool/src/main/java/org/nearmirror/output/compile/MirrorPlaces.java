package org.nearmirror.output.compile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.file.InputException;
import org.nearmirror.input.geo.Gazetteer;
import org.nearmirror.input.geo.Geography;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorWarnings;

/**
 * Gives mirrors the places that their cities and countries name, and finds places that contradict
 * what else is known of a mirror.
 */
final class MirrorPlaces {
  private static final double SAME_CITY_KM = 100;
  private static final String CORRECT_ONE = "; correct the one that is wrong";

  /** A city with less than this share of its namesake's networks is not what was meant. */
  private static final double RIVAL_SHARE = 0.05;

  private final Geography geography;
  private final List<Mirror> mirrors;
  private final List<String> notes = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  MirrorPlaces(List<Mirror> listed, Geography geography) {
    this.geography = geography;
    mirrors = geography.hasPlaces() ? listed.stream().map(this::place).toList() : listed;
  }

  /**
   * Returns the mirrors, with a location for each that had none and whose city or country gave one.
   */
  List<Mirror> mirrors() {
    return mirrors;
  }

  /** Returns a line for each of those, that says which place was taken. */
  List<String> notes() {
    return notes;
  }

  /** Returns what is doubtful, each with its cure. */
  List<String> warnings() {
    return warnings;
  }

  /** Returns the mirror with a location, to a hundredth of a degree. */
  static Mirror at(Mirror mirror, Location location) {
    return mirror.toBuilder().set("location", degrees(location)).build();
  }

  private static List<String> degrees(Location location) {
    return Stream.of(location.latitude(), location.longitude())
        .map(degrees -> Double.toString(Math.round(100 * degrees) / 100.0))
        .toList();
  }

  private Mirror place(Mirror mirror) {
    Address address =
        mirror.addresses().stream()
            .filter(own -> geography.location(own) != null)
            .findFirst()
            .orElse(null);
    Location addressed = address == null ? null : geography.location(address);
    List<Gazetteer.Place> cities =
        mirror.city().isEmpty()
            ? List.of()
            : geography.gazetteer().find(mirror.city(), mirror.country());
    if (mirror.location() != null) {
      check(mirror, mirror.location(), cities, addressed);
      return mirror;
    }
    if (!cities.isEmpty()) {
      Gazetteer.Place city = choose(mirror, cities, addressed);
      return take(mirror, city, city.label());
    }
    Country country = mirror.country();
    Country found = address == null ? null : geography.country(address);
    boolean abroad = country != null && found != null && !country.equals(found);
    Gazetteer.Place middle =
        country == null || (address != null && !abroad)
            ? null
            : geography.gazetteer().middleOf(country);
    if (!mirror.city().isEmpty()) {
      warn(
          mirror,
          "the geolocation has no city "
              + InputException.quote(mirror.city())
              + (country == null ? "" : " in " + country)
              + "; write its English name or that of a larger city nearby, or give a location like [50.11, 8.68]");
    } else if (abroad) {
      warn(
          mirror,
          "its country is "
              + country
              + ", but its address "
              + address
              + " is in "
              + found
              + "; correct the one that is wrong, or give its city");
    }
    return middle == null
        ? mirror
        : take(mirror, middle, "the middle of " + middle.country().englishName());
  }

  private Gazetteer.Place choose(
      Mirror mirror, List<Gazetteer.Place> cities, @Nullable Location addressed) {
    for (Gazetteer.Place city : cities) {
      if (addressed != null && addressed.kmTo(city.location()) < SAME_CITY_KM) {
        return city;
      }
    }
    Gazetteer.Place city = cities.get(0);
    if (cities.size() > 1 && cities.get(1).ranges() >= RIVAL_SHARE * city.ranges()) {
      Gazetteer.Place rival = cities.get(1);
      warn(
          mirror,
          "city "
              + InputException.quote(mirror.city())
              + " is taken for "
              + city.label()
              + ", but there is also "
              + rival.label()
              + (rival.country().equals(city.country())
                  ? "; write the state behind the city and a comma, or give a location"
                  : "; give its country"));
    }
    return city;
  }

  private Mirror take(Mirror mirror, Gazetteer.Place place, String name) {
    notes.add(
        "mirror "
            + InputException.quote(mirror.id())
            + " is placed at "
            + name
            + " "
            + degrees(place.location()));
    return at(mirror, place.location());
  }

  /**
   * Holds a location against the best witness that there is: the city, the country or the address.
   */
  private void check(
      Mirror mirror,
      Location location,
      List<Gazetteer.Place> cities,
      @Nullable Location addressed) {
    KnownPlace ofAddress = addressed == null ? null : new KnownPlace(addressed);
    Country country = mirror.country();
    if (ofAddress != null && ofAddress.confirms(location)) {
      return;
    }
    if (!cities.isEmpty()) {
      KnownPlace city = new KnownPlace(cities.get(0).location());
      if (cities.stream().noneMatch(one -> new KnownPlace(one.location()).confirms(location))) {
        contradict(mirror, location, city, "its city, " + cities.get(0).label() + CORRECT_ONE);
      }
    } else if (country != null && geography.gazetteer().middleOf(country) != null) {
      checkCountry(mirror, location, country);
    } else if (ofAddress != null
        && (ofAddress.isFarFrom(location) || ofAddress.confirmsSwapped(location))) {
      contradict(
          mirror,
          location,
          ofAddress,
          "the place of its address, "
              + degrees(ofAddress.place())
              + "; correct it, or if it is right, confirm it with the mirror's city or country");
    }
  }

  private void checkCountry(Mirror mirror, Location location, Country country) {
    KnownPlace own = nearest(location, country);
    if (own.confirms(location)) {
      return;
    }
    // Files that know few places say nothing against one that is merely far from those.
    if (nearest(KnownPlace.swapped(location), country).confirmsSwapped(location)) {
      warnings.add(MirrorWarnings.swapped(mirror));
    } else if (nearest(location, null).place().kmTo(location) < SAME_CITY_KM
        || own.place().kmTo(location) > 2 * KnownPlace.FAR_KM) {
      contradict(mirror, location, own, "its country, " + country + CORRECT_ONE);
    }
  }

  private KnownPlace nearest(Location location, @Nullable Country country) {
    return new KnownPlace(
        requireNonNull(geography.gazetteer().nearest(location, country)).location());
  }

  private void contradict(Mirror mirror, Location location, KnownPlace known, String whatAndCure) {
    if (known.confirmsSwapped(location)) {
      warnings.add(MirrorWarnings.swapped(mirror));
    } else {
      warn(
          mirror,
          "location "
              + degrees(location)
              + " is "
              + Math.round(known.place().kmTo(location))
              + " km from "
              + whatAndCure);
    }
  }

  private void warn(Mirror mirror, String fault) {
    warnings.add("mirror " + InputException.quote(mirror.id()) + ": " + fault);
  }
}
