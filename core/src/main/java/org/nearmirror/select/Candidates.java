package org.nearmirror.select;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.Table;

/**
 * The fit mirrors for one visit, best first, found as they are asked for. Not for several threads.
 *
 * <p>They come in <em>groups</em> of equally good ones, a {@link Stage} at a time. Within a stage a
 * lower penalty (see {@link Offers}) goes before a closer tier. So an HTTP client gets a ranked
 * HTTP mirror before an HTTPS one, but an HTTPS one from its ranking before an HTTP one from
 * anywhere.
 */
public final class Candidates {
  /** Each mirror belongs to one stage for a given client. */
  private enum Stage {
    /** It declares the client's network. */
    DECLARED(true, false),
    /** It lists the client's country in its {@code countries}. */
    COUNTRY(true, true),
    /** It is in the client's ranking. */
    RANKED(true, false),
    /** It takes the clients that the table does not know, and this is one. */
    DEFAULT(false, true),
    ANY(false, true),
    /** It is a fallback, wherever it stands. */
    FALLBACK(true, true);

    final boolean takesRanked;
    final boolean takesUnranked;

    Stage(boolean takesRanked, boolean takesUnranked) {
      this.takesRanked = takesRanked;
      this.takesUnranked = takesUnranked;
    }
  }

  private static final Stage[] STAGES = Stage.values();
  private static final int FIRST_RANKED = List.of(STAGES).indexOf(Stage.RANKED);
  private static final int[] NO_MIRRORS = {};

  private final Table table;
  private final Offers offers;
  private final int[] ofCountry;
  private final Rendezvous rendezvous;
  private final Visit visit;
  private final int penaltyMask;

  private int stage;
  private int penalty;

  /** A bit for each penalty that has been met in this stage. */
  private int penaltiesMet;

  private int tier;
  private int tiersLeft;
  private boolean unrankedLeft;
  private int[] group = NO_MIRRORS;
  private int groupSize;
  private boolean hasLeftOut;

  /** Takes the mirrors that list the client's country, in ascending order. */
  Candidates(
      Table table,
      Offers offers,
      int[] ofCountry,
      Rendezvous rendezvous,
      Visit visit,
      boolean redirects) {
    this.table = table;
    this.offers = offers;
    this.ofCountry = ofCountry;
    this.rendezvous = rendezvous;
    this.visit = visit;
    Address client = visit.client().address();
    boolean needsIpv6 = redirects && client != null && !client.isIpv4();
    penaltyMask = needsIpv6 ? -1 : ~Offers.LACKS_IPV6;
    boolean isDeclared =
        table.tierCount(visit.ranking()) > 0
            && table.tierEvidence(table.firstTier(visit.ranking())) == Evidence.DECLARED;
    stage = isDeclared || ofCountry.length > 0 ? 0 : FIRST_RANKED;
    beginPass();
  }

  /** Returns the next mirror, by rendezvous hashing within its group, or null at the end. */
  public @Nullable Destination next() {
    while (findGroup()) {
      int best = groupSize == 1 ? 0 : rendezvous.winner(visit.client().address(), group, groupSize);
      Destination destination = ifFit(group[best]);
      group[best] = group[--groupSize];
      if (destination != null) {
        return destination;
      }
    }
    return null;
  }

  /** Returns up to that many of the next mirrors. */
  public List<Destination> next(int max) {
    List<Destination> found = new ArrayList<>();
    for (Destination destination; found.size() < max && (destination = next()) != null; ) {
      found.add(destination);
    }
    return found;
  }

  /** Returns the next whole group, in the table's order; empty at the end. */
  public List<Destination> nextGroup() {
    List<Destination> found = new ArrayList<>();
    while (found.isEmpty() && findGroup()) {
      for (int i = 0; i < groupSize; i++) {
        Optional.ofNullable(ifFit(group[i])).ifPresent(found::add);
      }
      groupSize = 0;
    }
    return found;
  }

  /** Whether the mirror list puts the latest group before the rest, however fast those are. */
  public boolean isDeclared() {
    return isAt(Stage.DECLARED) || isAt(Stage.COUNTRY);
  }

  /** Whether a rule has objected to any mirror so far. */
  public boolean hasLeftOut() {
    return hasLeftOut;
  }

  private boolean isAt(Stage other) {
    return stage < STAGES.length && STAGES[stage] == other;
  }

  private @Nullable Destination ifFit(int mirror) {
    Destination destination = offers.destination(mirror);
    if (destination != null && destination.exclusion(visit) != null) {
      hasLeftOut = true;
      return null;
    }
    return destination;
  }

  private boolean findGroup() {
    while (groupSize == 0 && stage < STAGES.length) {
      if (tiersLeft > 0) {
        collectTier();
        tier = table.nextTier(tier);
        tiersLeft--;
      } else if (unrankedLeft) {
        collectUnranked();
        unrankedLeft = false;
      } else {
        advance();
      }
    }
    return groupSize > 0;
  }

  /** Moves on to the next penalty that some mirror has, or else to the next stage. */
  private void advance() {
    int higher = penaltiesMet & -2 << penalty;
    if (higher == 0) {
      stage++;
      penaltiesMet = 0;
      penalty = 0;
    } else {
      penalty = Integer.numberOfTrailingZeros(higher);
    }
    if (stage < STAGES.length) {
      beginPass();
    }
  }

  private void beginPass() {
    boolean isEmpty = isAt(Stage.COUNTRY) && ofCountry.length == 0;
    tier = table.firstTier(visit.ranking());
    tiersLeft = STAGES[stage].takesRanked && !isEmpty ? table.tierCount(visit.ranking()) : 0;
    unrankedLeft = STAGES[stage].takesUnranked && !isEmpty;
  }

  private void collectTier() {
    boolean declared = table.tierEvidence(tier) == Evidence.DECLARED;
    if (isAt(Stage.DECLARED) && !declared) {
      tiersLeft = 1; // declared tiers come first, so the pass ends here
      return;
    }
    int size = table.tierSize(tier);
    reserve(size);
    for (int i = 0; i < size; i++) {
      consider(table.tierMirror(tier, i), declared ? Stage.DECLARED : Stage.RANKED);
    }
  }

  private void collectUnranked() {
    BitSet ranked = new BitSet(0);
    // A ranking of declared networks alone says nothing of where the client is.
    boolean unknown = true;
    for (int left = table.tierCount(visit.ranking()), at = table.firstTier(visit.ranking());
        left > 0;
        left--, at = table.nextTier(at)) {
      unknown &= table.tierEvidence(at) == Evidence.DECLARED;
      for (int i = 0; i < table.tierSize(at); i++) {
        ranked.set(table.tierMirror(at, i));
      }
    }
    boolean byCountry = isAt(Stage.COUNTRY);
    int count = byCountry ? ofCountry.length : offers.size();
    reserve(count);
    for (int i = 0; i < count; i++) {
      int mirror = byCountry ? ofCountry[i] : i;
      if (!ranked.get(mirror)) {
        consider(mirror, unknown && offers.isDefault(mirror) ? Stage.DEFAULT : Stage.ANY);
      }
    }
  }

  private void reserve(int size) {
    if (group.length < size) {
      group = new int[size];
    }
  }

  private void consider(int mirror, Stage byRanking) {
    if (stageOf(mirror, byRanking) == STAGES[stage]) {
      int itsPenalty = offers.penalty(mirror) & penaltyMask;
      penaltiesMet |= 1 << itsPenalty;
      if (itsPenalty == penalty) {
        group[groupSize++] = mirror;
      }
    }
  }

  private Stage stageOf(int mirror, Stage byRanking) {
    if (offers.isFallback(mirror)) {
      return Stage.FALLBACK;
    }
    return byRanking != Stage.DECLARED && Arrays.binarySearch(ofCountry, mirror) >= 0
        ? Stage.COUNTRY
        : byRanking;
  }
}
