package org.nearmirror.input.geo;

import org.nearmirror.mirror.Location;

/**
 * Numbered cells of about 28 by 28 km. Clients in one cell count as being at its centre: that errs
 * by 0.3 ms at most, and lets the half a million places of a city database share their rankings.
 */
public final class Grid {
  private static final int ROWS_PER_DEGREE = 4;
  private static final int MAX_COLUMNS = 360 * ROWS_PER_DEGREE;

  /** Cells are numbered from 0, and below this. */
  public static final int CELLS = (180 * ROWS_PER_DEGREE + 1) * MAX_COLUMNS;

  private Grid() {}

  public static int cell(Location location) {
    int row = (int) Math.round((location.latitude() + 90) * ROWS_PER_DEGREE);
    int columns = columns(row);
    return row * MAX_COLUMNS
        + Math.floorMod(Math.round(location.longitude() / 360 * columns), columns);
  }

  public static Location centre(int cell) {
    int row = cell / MAX_COLUMNS;
    double east = 360.0 * (cell % MAX_COLUMNS) / columns(row);
    return new Location(latitude(row), east > 180 ? east - 360 : east);
  }

  public static Point point(int cell) {
    return Point.of(centre(cell));
  }

  private static double latitude(int row) {
    return (double) row / ROWS_PER_DEGREE - 90;
  }

  private static int columns(int row) {
    return (int)
        Math.max(1, Math.round(MAX_COLUMNS * StrictMath.cos(Math.toRadians(latitude(row)))));
  }
}
