package org.nearmirror.select;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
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
import org.nearmirror.select.Offers.Schemes;
import org.nearmirror.table.Table;

/**
 * The mirrors of one table under one set of settings. What does not depend on the request is worked
 * out in the background, by {@link #refresh}.
 */
public final class Mirrors {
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

  /** By a bit for each rule. Most mirrors share one set, which so stays in the CPU's cache. */
  private final Map<Integer, Rule[]> ruleSets = new HashMap<>();

  private volatile Map<Schemes, Offers> offers = Map.of();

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
    Destination destination = offers(visit).destination(mirror);
    if (destination == null) {
      return schemes(visit).lack;
    }
    return destination.exclusion(visit);
  }

  private Offers offers(Visit visit) {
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
      int concerned = 0;
      for (int rule = 0; rule < rules.size(); rule++) {
        concerned |= rules.get(rule).concerns(destination) ? 1 << rule : 0;
      }
      destination.rules = ruleSets.computeIfAbsent(concerned, this::rulesOf);
    }
    Map<Schemes, Offers> updated = new EnumMap<>(Schemes.class);
    for (Schemes schemes : Schemes.values()) {
      updated.put(schemes, new Offers(schemes, list, destinations, settings, fitness));
    }
    offers = updated;
  }

  private Rule[] rulesOf(int bits) {
    return IntStream.range(0, rules.size())
        .filter(rule -> (bits & 1 << rule) != 0)
        .mapToObj(rules::get)
        .toArray(Rule[]::new);
  }
}
