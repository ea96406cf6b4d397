package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.geo.Gazetteer;
import org.nearmirror.input.geo.Geography;
import org.nearmirror.mirror.Countries;

/** Any text as the name of a city, and as a list of countries and continents. */
public final class PlaceNameFuzzer {
  private static final String PLACES =
      """
      network,latitude,longitude,country,region,city
      192.0.2.0/26,50.11,8.68,DE,Hesse,Frankfurt am Main
      192.0.2.64/26,52.35,14.55,DE,Brandenburg,Frankfurt (Oder)
      192.0.2.128/26,43.66,-70.26,US,Maine,Portland
      192.0.2.192/26,45.52,-122.68,US,Oregon,Portland
      198.51.100.0/24,35.69,139.7,JP,Tokyo,Shinjuku-ku
      """;

  private static final Gazetteer GAZETTEER = gazetteer();

  private PlaceNameFuzzer() {}

  private static Gazetteer gazetteer() {
    Path file = new ScratchFile().holding(PLACES.getBytes(UTF_8));
    return Geography.read(List.of(file), Reporter.silent()).gazetteer();
  }

  public static void fuzzerTestOneInput(byte[] data) {
    String text = new String(data, UTF_8);
    GAZETTEER.find(text, null);
    Countries countries;
    try {
      countries = Countries.parse(List.of(text));
    } catch (IllegalArgumentException expected) {
      return;
    }
    if (!Countries.parse(List.of(countries.toString())).equals(countries)) {
      throw new AssertionError("read back as other countries: " + countries);
    }
  }
}
