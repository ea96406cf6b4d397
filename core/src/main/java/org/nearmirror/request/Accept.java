package org.nearmirror.request;

import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The Accept header (RFC 9110, section 12.5.1). */
public final class Accept {
  /** Allows ".2" too, which Java's own client sends. */
  private static final Pattern QUALITY = Pattern.compile(";\\s*q\\s*=\\s*([01](\\.\\d*)?|\\.\\d+)");

  private static final Pattern QUOTED = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"?");

  private Accept() {}

  /** Whether the header names this type outright, and wants no other more. */
  public static boolean prefers(@Nullable String header, String type) {
    Map<String, Double> qualities = qualitiesIfNamed(header, type);
    double wanted = qualities.getOrDefault(type, 0.0);
    return wanted > 0 && wanted >= Collections.max(qualities.values());
  }

  /**
   * As {@link #prefers}, but only its {@code peers} may be wanted as much. aria2 takes a Metalink
   * or anything else alike, and then expects the file.
   */
  public static boolean insistsOn(@Nullable String header, String type, List<String> peers) {
    Map<String, Double> qualities = qualitiesIfNamed(header, type);
    double wanted = qualities.isEmpty() ? 0 : qualities.getOrDefault(type, 0.0);
    return wanted > 0
        && qualities.entrySet().stream()
            .allMatch(
                range ->
                    range.getValue() < wanted
                        || (range.getValue() == wanted && peers.contains(range.getKey())));
  }

  /** Returns the quality of each range; of none where the type is not even mentioned. */
  private static Map<String, Double> qualitiesIfNamed(@Nullable String header, String type) {
    if (header == null || header.length() < type.length()) {
      return Map.of();
    }
    String lower = header.toLowerCase(Locale.ROOT);
    if (!lower.contains(type)) {
      return Map.of();
    }
    Map<String, Double> qualities = new HashMap<>();
    for (String range : QUOTED.matcher(lower).replaceAll("").split(",", -1)) {
      Matcher given = QUALITY.matcher(range);
      double quality = given.find() ? Double.parseDouble(given.group(1)) : 1;
      if (!range.isBlank()) {
        qualities.merge(range.split(";", -1)[0].strip(), quality, Math::max);
      }
    }
    return qualities;
  }
}
