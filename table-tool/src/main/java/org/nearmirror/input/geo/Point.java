package org.nearmirror.input.geo;

import org.nearmirror.mirror.Location;

/** A place as a vector from the Earth's centre, in which distances are quick to compare. */
public record Point(double x, double y, double z) {
  private static final double EARTH_RADIUS_KM = 6371.0088;

  // StrictMath throughout, so that every machine compiles the same bytes.
  public static Point of(Location location) {
    double latitude = Math.toRadians(location.latitude());
    double longitude = Math.toRadians(location.longitude());
    double ring = StrictMath.cos(latitude);
    return new Point(
        ring * StrictMath.cos(longitude),
        ring * StrictMath.sin(longitude),
        StrictMath.sin(latitude));
  }

  /** Returns the great-circle distance. */
  public double kmTo(Point other) {
    double sine = Math.min(1, Math.sqrt(squaredChordTo(other)) / 2);
    // Above a half, asin takes this root itself, in software and ten times as slowly.
    double angle =
        sine < 0.5
            ? StrictMath.asin(sine)
            : Math.PI / 2 - 2 * StrictMath.asin(Math.sqrt((1 - sine) / 2));
    return 2 * EARTH_RADIUS_KM * angle;
  }

  /** Returns a number that grows with the distance, and is cheaper than {@link #kmTo}. */
  public double squaredChordTo(Point other) {
    return (x - other.x) * (x - other.x)
        + (y - other.y) * (y - other.y)
        + (z - other.z) * (z - other.z);
  }

  public Point plus(Point other, double times) {
    return new Point(x + times * other.x, y + times * other.y, z + times * other.z);
  }

  /** Returns the length, which is 1 for a place and less for the mean of several. */
  public double length() {
    return Math.sqrt(x * x + y * y + z * z);
  }

  /** Returns the place on the surface in this direction. */
  public Location location() {
    return new Location(
        Math.toDegrees(StrictMath.atan2(z, StrictMath.hypot(x, y))),
        Math.toDegrees(StrictMath.atan2(y, x)));
  }
}
