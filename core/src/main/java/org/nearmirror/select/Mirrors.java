package org.nearmirror.select;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.health.LatencyTable;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.request.Client;
import org.nearmirror.table.Table;

/**
 * The mirrors of one table under one set of settings. What does not depend on the request is worked
 * out in the background, by {@link #refresh}.
 */
public final class Mirrors {
  // Penalties put a mirror behind the others. Read together as a number, the lower is the better.
  static final int SLOW = 1;
  static final int UPGRADES = 2;
  static final int LACKS_IPV6 = 4;

  /** The destination that a mirror offers to requests of one scheme; null if none suits. */
  record Offer(
      @Nullable Destination destination, int penalty, boolean isDefault, boolean isFallback) {}

  /** What a request accepts. */
  private enum Schemes {
    HTTPS("has no HTTPS URL"),
    HTTP("has no HTTP URL"),
    /** As {@code https-upgrade} says. */
    EITHER("has no HTTP URL");

    final String lack;

    Schemes(String lack) {
      this.lack = lack;
    }
  }

  private static final int[] NO_MIRRORS = {};

  private final Table table;
  private final Settings settings;
  private final Traffic traffic;
  private final Fitness fitness;
  private final List<Rule> rules;
  private final List<Mirror> list;
  private final Rendezvous rendezvous;

  /** For each mirror, its HTTPS and HTTP destinations in that order. */
  private final List<List<Destination>> destinations = new ArrayList<>();

  private final List<Destination> all;
  private final Map<Country, int[]> byCountry = new HashMap<>();
  private volatile Map<Schemes, Offer[]> offers = Map.of();

  /** Takes the table's mirrors in its order, with the settings' changes. */
  public Mirrors(
      Table table,
      List<Mirror> list,
      Settings settings,
      LatencyTable latencies,
      Traffic traffic,
      Fitness fitness,
      List<Rule> rules) {
    this.table = table;
    this.list = list;
    this.settings = settings;
    this.traffic = traffic;
    this.fitness = fitness;
    this.rules = rules;
    rendezvous = new Rendezvous(list);
    for (Mirror mirror : list) {
      int index = destinations.size();
      destinations.add(
          mirror.webBases().stream()
              .map(
                  base ->
                      new Destination(
                          index,
                          mirror,
                          latencies.endpoint(base),
                          traffic.counter(mirror.id()),
                          settings.self().contains(mirror.id())))
              .toList());
    }
    all = destinations.stream().flatMap(List::stream).toList();
    for (Country country :
        list.stream().anyMatch(mirror -> !mirror.countries().isEmpty())
            ? Country.all()
            : List.<Country>of()) {
      byCountry.put(
          country,
          IntStream.range(0, list.size())
              .filter(index -> list.get(index).countries().contains(country))
              .toArray());
    }
    traffic.retain(list);
    latencies.retain(all.stream().map(Destination::endpoint).toList());
    refresh();
  }

  public Table table() {
    return table;
  }

  /** Returns the mirrors in the table's order, with the settings' changes. */
  public List<Mirror> list() {
    return list;
  }

  public List<Destination> destinations(int mirror) {
    return destinations.get(mirror);
  }

  public Fitness fitness() {
    return fitness;
  }

  /** Returns the destinations that this server may contact in the background. */
  public List<Destination> probed() {
    return all.stream()
        .filter(destination -> destination.mirror().enabled() && destination.mirror().probe())
        .toList();
  }

  public boolean anyTakesClients() {
    return fitness.ignoresDown(false)
        || all.stream().anyMatch(destination -> fitness.trouble(destination) == null);
  }

  public long downloads(int mirror) {
    return traffic.counter(list.get(mirror).id()).downloads();
  }

  /** Returns the handle of a client's ranking. */
  public int ranking(Client client) {
    return client.address() == null ? Table.UNKNOWN : table.find(client.address());
  }

  /** Returns the mirrors that may take a visit, best first. */
  public Candidates candidates(Visit visit) {
    int[] ofCountry =
        byCountry.isEmpty()
            ? NO_MIRRORS
            : byCountry.getOrDefault(table.country(visit.ranking()), NO_MIRRORS);
    return new Candidates(table, offers(visit), ofCountry, rendezvous, visit, settings.redirects());
  }

  /** Returns why a mirror is not among a visit's candidates, or null if it is. */
  public @Nullable String exclusion(int mirror, Visit visit) {
    Destination destination = offers(visit)[mirror].destination();
    if (destination == null) {
      return schemes(visit).lack;
    }
    return destination.exclusion(visit);
  }

  private Offer[] offers(Visit visit) {
    return requireNonNull(offers.get(schemes(visit)));
  }

  /** An HTTPS request is never sent to HTTP, whatever Mirrorbits' {@code ?https} says. */
  private Schemes schemes(Visit visit) {
    String asked =
        settings.documents().mirrorbits() && !visit.query().isEmpty()
            ? visit.query().get("https")
            : null;
    if (visit.client().secure() || "1".equals(asked)) {
      return Schemes.HTTPS;
    }
    return "0".equals(asked) ? Schemes.HTTP : Schemes.EITHER;
  }

  /** Takes in the endpoints' present state. */
  public synchronized void refresh() {
    fitness.refresh(all);
    for (Destination destination : all) {
      destination.rules =
          rules.stream().filter(rule -> rule.concerns(destination)).toArray(Rule[]::new);
    }
    Map<Schemes, Offer[]> updated = new EnumMap<>(Schemes.class);
    for (Schemes schemes : Schemes.values()) {
      updated.put(
          schemes,
          IntStream.range(0, list.size())
              .mapToObj(mirror -> offer(mirror, schemes))
              .toArray(Offer[]::new));
    }
    offers = updated;
  }

  private Offer offer(int index, Schemes schemes) {
    Mirror mirror = list.get(index);
    Settings.HttpsUpgrade upgrade =
        schemes == Schemes.HTTP ? Settings.HttpsUpgrade.NEVER : settings.httpsUpgrade();
    boolean secure = schemes == Schemes.HTTPS;
    List<Destination> options = new ArrayList<>(destinations.get(index));
    options.removeIf(
        option -> option.isHttps() ? !secure && upgrade == Settings.HttpsUpgrade.NEVER : secure);
    if (options.isEmpty()) {
      return new Offer(null, 0, mirror.isDefault(), mirror.isFallback());
    }
    if (upgrade != Settings.HttpsUpgrade.ALWAYS) {
      Collections.reverse(options);
    }
    Destination chosen =
        options.stream()
            .filter(option -> fitness.trouble(option) == null)
            .findFirst()
            .orElse(options.get(0));
    boolean upgrades =
        settings.redirects()
            && !secure
            && chosen.isHttps()
            && upgrade == Settings.HttpsUpgrade.LAST_RESORT;
    int penalty =
        (fitness.isSlow(chosen.endpoint()) ? SLOW : 0)
            | (upgrades ? UPGRADES : 0)
            | (mirror.mayServeIpv6() ? 0 : LACKS_IPV6);
    return new Offer(chosen, penalty, mirror.isDefault(), mirror.isFallback());
  }
}
