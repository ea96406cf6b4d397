package org.nearmirror.output;

import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.CountryNumbers;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.RangeMap;
import org.nearmirror.table.Ranking;
import org.nearmirror.table.Table;

/**
 * Whom a table gives a client under the mirrors' rules, for the outputs that do not know which
 * mirrors are up. The order is a server's. A mirror is given by its position in the table's list,
 * and a client by the handle of its ranking.
 */
public final class Choices {
  private final Table table;
  private final List<Mirror> mirrors;
  private final BitSet usable = new BitSet();
  private final boolean hasRules;

  /** The usable public mirrors, the default ones first. */
  private final List<Integer> open;

  private final Int2IntMap bests = new Int2IntOpenHashMap();
  private final Int2ObjectMap<Offer> offers = new Int2ObjectOpenHashMap<>();

  /** Uses the mirrors that are enabled, have a weight, and are fit for the caller's purpose. */
  public Choices(Table table, Predicate<Mirror> fit) {
    this.table = table;
    mirrors = table.mirrors();
    for (int i = 0; i < mirrors.size(); i++) {
      usable.set(i, mirrors.get(i).takesClients() && fit.test(mirrors.get(i)));
    }
    hasRules = mirrors.stream().anyMatch(mirror -> mirror.hasCountryRules() || mirror.isFallback());
    open =
        usable.stream()
            .filter(i -> !mirrors.get(i).isPrivate())
            .boxed()
            .sorted(Comparator.comparing(i -> !mirrors.get(i).isDefault()))
            .toList();
  }

  /** Uses the mirrors that an output can name for any path. */
  public Choices(Table table) {
    this(table, Choices::holdsAll);
  }

  /** Whether it holds the whole tree, rather than one folder. */
  public static boolean holdsAll(Mirror mirror) {
    return mirror.subtree().isEmpty();
  }

  /** Warns of the mirrors that an output leaves out because it knows no path. */
  public static void warnOfSubtrees(Table table, Reporter reporter) {
    List<String> ids =
        table.mirrors().stream()
            .filter(mirror -> mirror.takesClients() && !holdsAll(mirror))
            .map(mirror -> InputException.quote(mirror.id()))
            .toList();
    if (!ids.isEmpty()) {
      reporter.warn(
          "left out the mirrors that hold only a subtree, since this output knows no path: "
              + String.join(", ", ids));
    }
  }

  /**
   * Returns a client's ranking without the mirrors that bar its country, but with those that are
   * not usable. First come the declared mirrors, then those that list its country, and fallbacks
   * last.
   */
  public List<Ranking.Tier> tiers(int handle) {
    Ranking ranking = table.ranking(handle);
    if (!hasRules) {
      return ranking.tiers();
    }
    Country country = table.country(handle);
    List<Ranking.Tier> offered = new ArrayList<>(ranking.tiers());
    List<Integer> ranked = ranking.mirrors();
    List<Integer> far =
        open.stream()
            .filter(i -> mirrors.get(i).countries().contains(country) && !ranked.contains(i))
            .toList();
    if (!far.isEmpty()) {
      offered.add(new Ranking.Tier(0, Evidence.DECLARED, far));
    }
    Map<Integer, List<Ranking.Tier>> byStage = new TreeMap<>();
    for (int i = 0; i < offered.size(); i++) {
      Ranking.Tier tier = offered.get(i);
      boolean declared = i < ranking.tiers().size() && tier.evidence() == Evidence.DECLARED;
      tier.mirrors().stream()
          .filter(mirror -> mirrors.get(mirror).admits(country))
          .collect(Collectors.groupingBy(mirror -> stage(mirrors.get(mirror), declared, country)))
          .forEach(
              (stage, members) ->
                  byStage
                      .computeIfAbsent(stage, unused -> new ArrayList<>())
                      .add(new Ranking.Tier(tier.cost(), tier.evidence(), members)));
    }
    return byStage.values().stream().flatMap(List::stream).toList();
  }

  private static int stage(Mirror mirror, boolean declared, @Nullable Country country) {
    return mirror.isFallback() ? 3 : declared ? 0 : mirror.countries().contains(country) ? 1 : 2;
  }

  /**
   * Returns the usable mirrors of the client's {@link #tiers}, or if there are none, the public
   * ones that admit it. The fallbacks that admit it follow.
   */
  public List<Integer> all(int handle) {
    Country country = table.country(handle);
    List<Integer> ranked =
        tiers(handle).stream()
            .flatMap(tier -> tier.mirrors().stream())
            .filter(usable::get)
            .toList();
    boolean served = ranked.stream().anyMatch(i -> !mirrors.get(i).isFallback());
    if (served && !hasRules) {
      return ranked;
    }
    Stream<Integer> others =
        open.stream()
            .filter(
                i -> (!served || mirrors.get(i).isFallback()) && mirrors.get(i).admits(country));
    return Stream.concat(ranked.stream(), others)
        .distinct()
        .sorted(Comparator.comparing(i -> mirrors.get(i).isFallback()))
        .toList();
  }

  /** Returns the first of {@link #all}, or {@link RangeMap#NONE}. */
  public int first(int handle) {
    return all(handle).stream().findFirst().orElse(RangeMap.NONE);
  }

  /**
   * Returns the best mirrors that share a client: its first tier that has usable ones. Where the
   * rules leave it none but fallbacks, that is its {@link #first}. A client that the table does not
   * know has none.
   */
  public List<Integer> bestTier(int handle) {
    // A whole table's worth of these is asked for, so this reads the tiers in place.
    Country country = table.country(handle);
    Offer offer = offers.computeIfAbsent(CountryNumbers.of(country), unused -> offer(country));
    List<Integer> best = List.of();
    for (int n = table.tierCount(handle), tier = table.firstTier(handle);
        n > 0;
        n--, tier = table.nextTier(tier)) {
      boolean declared = table.tierEvidence(tier) == Evidence.DECLARED;
      List<Integer> first =
          members(tier, declared || offer.own().isEmpty() ? offer.fit() : offer.own());
      if (!first.isEmpty()) {
        return first;
      }
      best = best.isEmpty() ? members(tier, offer.fit()) : best;
    }
    if (!offer.far().isEmpty()) {
      return offer.far();
    }
    if (!best.isEmpty()) {
      return best;
    }
    boolean known =
        table.ranking(handle).mirrors().stream().anyMatch(i -> mirrors.get(i).takesClients());
    return known ? all(handle).stream().limit(1).toList() : List.of();
  }

  /**
   * What the rules leave to the clients of one country.
   *
   * @param fit the usable mirrors that admit them, but for fallbacks
   * @param own those among {@code fit} that list the country
   * @param far the public ones among {@code own}, which serve the country even where they are not
   *     ranked
   */
  private record Offer(BitSet fit, BitSet own, List<Integer> far) {}

  private Offer offer(@Nullable Country country) {
    BitSet fit = new BitSet();
    BitSet own = new BitSet();
    for (int i = 0; i < mirrors.size(); i++) {
      Mirror mirror = mirrors.get(i);
      fit.set(i, usable.get(i) && mirror.admits(country) && !mirror.isFallback());
      own.set(i, fit.get(i) && mirror.countries().contains(country));
    }
    return new Offer(fit, own, open.stream().filter(own::get).toList());
  }

  private List<Integer> members(int tier, BitSet wanted) {
    List<Integer> members = new ArrayList<>();
    for (int i = 0; i < table.tierSize(tier); i++) {
      if (wanted.get(table.tierMirror(tier, i))) {
        members.add(table.tierMirror(tier, i));
      }
    }
    return members;
  }

  /**
   * Returns the first of {@link #bestTier}, which {@code lookup} prints, or {@link RangeMap#NONE}.
   */
  public int best(int handle) {
    return bests.computeIfAbsent(
        handle, unused -> bestTier(handle).stream().findFirst().orElse(RangeMap.NONE));
  }

  /** Whether some mirror is meant to take the clients that the table does not know. */
  public boolean hasDefault() {
    return !open.isEmpty() && mirrors.get(open.get(0)).isDefault();
  }

  /**
   * Returns the usable mirrors: the default ones, the other public ones, and then the private ones.
   */
  public List<Integer> usable() {
    return Stream.concat(open.stream(), usable.stream().boxed()).distinct().toList();
  }
}
