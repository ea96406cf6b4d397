package org.nearmirror.output.compile;

import org.nearmirror.mirror.Location;

/** Where geolocation puts a mirror's address, city or country, to hold its location against. */
public record KnownPlace(Location place) {
  /** Geolocation is often wrong by some hundred km, but seldom by this much. */
  static final double FAR_KM = 2_000;

  private static final double NEAR_KM = 500;

  public boolean confirms(Location stated) {
    return place.kmTo(stated) < NEAR_KM;
  }

  /** Whether it would confirm the location if latitude and longitude changed places. */
  public boolean confirmsSwapped(Location stated) {
    return confirms(swapped(stated));
  }

  public boolean isFarFrom(Location stated) {
    return place.kmTo(stated) > FAR_KM;
  }

  /** Returns the location itself if its longitude can be no latitude. */
  static Location swapped(Location stated) {
    return Math.abs(stated.longitude()) <= 90
        ? new Location(stated.longitude(), stated.latitude())
        : stated;
  }
}
