package org.nearmirror.select;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.config.Settings.HttpsUpgrade;
import org.nearmirror.mirror.Mirror;

/**
 * The destination that each mirror offers at present to requests of one scheme. What orders them is
 * kept in a byte each, so that a request can sort a tier without fetching its mirrors from memory.
 */
final class Offers {
  // Penalties put a mirror behind the others. Read together as a number, the lower is the better.
  private static final int SLOW = 1;
  private static final int UPGRADES = 2;
  static final int LACKS_IPV6 = 4;
  private static final int PENALTIES = SLOW | UPGRADES | LACKS_IPV6;

  private static final int DEFAULT = 8;
  private static final int FALLBACK = 16;

  /** What a request accepts. */
  enum Schemes {
    HTTPS("has no HTTPS URL"),
    HTTP("has no HTTP URL"),
    /** As {@code https-upgrade} says. */
    EITHER("has no HTTP URL");

    final String lack;

    Schemes(String lack) {
      this.lack = lack;
    }
  }

  private final @Nullable Destination[] destinations;
  private final byte[] traits;

  /** Takes each mirror's destinations, HTTPS first. */
  Offers(
      Schemes schemes,
      List<Mirror> mirrors,
      List<List<Destination>> options,
      Settings settings,
      Fitness fitness) {
    destinations = new Destination[mirrors.size()];
    traits = new byte[mirrors.size()];
    boolean secure = schemes == Schemes.HTTPS;
    HttpsUpgrade upgrade = schemes == Schemes.HTTP ? HttpsUpgrade.NEVER : settings.httpsUpgrade();
    boolean upgradesLast = settings.redirects() && !secure && upgrade == HttpsUpgrade.LAST_RESORT;
    for (int index = 0; index < traits.length; index++) {
      Mirror mirror = mirrors.get(index);
      Destination chosen = choose(options.get(index), secure, upgrade, fitness);
      int bits = (mirror.isDefault() ? DEFAULT : 0) | (mirror.isFallback() ? FALLBACK : 0);
      if (chosen != null) {
        bits |= fitness.isSlow(chosen.endpoint()) ? SLOW : 0;
        bits |= upgradesLast && chosen.isHttps() ? UPGRADES : 0;
        bits |= mirror.mayServeIpv6() ? 0 : LACKS_IPV6;
      }
      destinations[index] = chosen;
      traits[index] = (byte) bits;
    }
  }

  /** Returns the one that is preferred, unless only the other is fit. */
  private static @Nullable Destination choose(
      List<Destination> options, boolean secure, HttpsUpgrade upgrade, Fitness fitness) {
    Destination https = null;
    Destination http = null;
    for (Destination option : options) {
      if (option.isHttps()) {
        https = secure || upgrade != HttpsUpgrade.NEVER ? option : null;
      } else if (!secure) {
        http = option;
      }
    }
    if (https == null || http == null) {
      return https == null ? http : https;
    }
    Destination preferred = upgrade == HttpsUpgrade.ALWAYS ? https : http;
    Destination other = upgrade == HttpsUpgrade.ALWAYS ? http : https;
    return fitness.trouble(preferred) != null && fitness.trouble(other) == null ? other : preferred;
  }

  int size() {
    return traits.length;
  }

  /** Returns null if the mirror has no URL that suits. */
  @Nullable Destination destination(int mirror) {
    return destinations[mirror];
  }

  int penalty(int mirror) {
    return traits[mirror] & PENALTIES;
  }

  boolean isDefault(int mirror) {
    return (traits[mirror] & DEFAULT) != 0;
  }

  boolean isFallback(int mirror) {
    return (traits[mirror] & FALLBACK) != 0;
  }
}
