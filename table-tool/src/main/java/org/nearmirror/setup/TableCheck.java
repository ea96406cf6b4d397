package org.nearmirror.setup;

import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.nearmirror.address.Address;
import org.nearmirror.file.InputException;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorWarnings;
import org.nearmirror.output.compile.KnownPlace;
import org.nearmirror.table.Table;

/**
 * Checks that a table can send clients to close mirrors. It needs no database, since the table
 * knows where each address is.
 */
final class TableCheck {
  private TableCheck() {}

  /** Returns warnings, each with its cure. */
  static List<String> of(Table table, List<Mirror> mirrors) {
    List<String> warnings = new ArrayList<>();
    boolean hasPlaces = table.places().length > 0;
    if (mirrors.size() > 1 && !hasPlaces && table.ranges().isEmpty()) {
      warnings.add(
          "the table knows no client's network, so none gets a close mirror; compile it with geolocation, and give the mirrors their cities");
    }
    for (Mirror mirror : mirrors) {
      Location stated = mirror.location();
      if (stated != null) {
        againstAddresses(mirror, stated, table).ifPresent(warnings::add);
      } else if (hasPlaces && mirror.takesClients() && !hasOtherClaimToClients(mirror)) {
        warnings.add(
            about(
                mirror, "it has no place, so it may get no clients; give it a city or a location"));
      }
    }
    return warnings;
  }

  private static boolean hasOtherClaimToClients(Mirror mirror) {
    return mirror.isDefault()
        || mirror.isFallback()
        || !mirror.countries().isEmpty()
        || Stream.of(mirror.asns(), mirror.networks(), mirror.networkAsns())
            .anyMatch(list -> !list.isEmpty());
  }

  private static Optional<String> againstAddresses(Mirror mirror, Location stated, Table table) {
    Stream<Address> inUrls =
        mirror.urls().stream()
            .map(url -> Address.tryParseEndpoint(URI.create(url).getAuthority()))
            .filter(Objects::nonNull);
    KnownPlace closest =
        Stream.concat(mirror.addresses().stream(), inUrls)
            .map(address -> table.whois(address).location())
            .filter(Objects::nonNull)
            .min(Comparator.comparingDouble(stated::kmTo))
            .map(KnownPlace::new)
            .orElse(null);
    if (closest == null || closest.confirms(stated)) {
      return Optional.empty();
    }
    if (closest.confirmsSwapped(stated)) {
      return Optional.of(MirrorWarnings.swapped(mirror));
    }
    return closest.isFarFrom(stated)
        ? Optional.of(
            about(
                mirror,
                "its place is "
                    + Math.round(closest.place().kmTo(stated))
                    + " km from where geolocation puts its address; correct its city or location, unless it is anycast or the database errs"))
        : Optional.empty();
  }

  private static String about(Mirror mirror, String fault) {
    return "mirror " + InputException.quote(mirror.id()) + ": " + fault;
  }
}
