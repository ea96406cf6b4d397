package org.nearmirror.presence;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.health.Endpoint;
import org.nearmirror.inventory.Inventory;
import org.nearmirror.inventory.ScannedMirror;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.origin.LoadedInventory;
import org.nearmirror.origin.Origin;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.origin.RecentCache;
import org.nearmirror.origin.Sightings;
import org.nearmirror.presence.CopyCheck.Trace;
import org.nearmirror.presence.CopyCheck.Verdict;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;

/** Keeps what was seen of each file on each mirror, and weighs it: the newer evidence wins. */
final class Ledger {
  private static final int MAX_EXAMPLES = 5;
  private static final int MAX_DEPARTED = 10_000;
  private static final int HAD = 1;
  private static final int LACKED = 2;
  private static final int DID_NOT_ANSWER = 3;

  /** Where a mirror stands with one file. */
  enum Standing {
    HAS,
    LACKS,
    NO_ANSWER,
    UNKNOWN
  }

  private final Origin origin;

  /** Two for each mirror: those of its HTTP and its HTTPS URL, which may serve different trees. */
  private final MirrorRecord[] records;

  private final boolean usesTraces;
  private final long confirmedMillis;
  private final long maxAgeMillis;

  /** For names that the origin does not have, which fallback mirrors may. */
  private final RecentCache<String, Sightings> departed = new RecentCache<>(MAX_DEPARTED);

  Ledger(Settings settings, Origin origin, List<Mirror> mirrors, @Nullable Ledger previous) {
    this.origin = origin;
    usesTraces = settings.probes().enabled() && settings.freshness().traceFile() != null;
    confirmedMillis = settings.freshness().confirmedFor().toMillis();
    maxAgeMillis = settings.inventory().maxAge().toMillis();
    List<MirrorRecord> kept = previous == null ? List.of() : List.of(previous.records);
    records =
        mirrors.stream()
            .flatMap(
                mirror ->
                    Stream.concat(
                            kept.stream().filter(old -> old.isOf(mirror)),
                            Stream.generate(() -> new MirrorRecord(mirror)))
                        .limit(2))
            .toArray(MirrorRecord[]::new);
  }

  MirrorRecord record(Destination destination) {
    return records[2 * destination.index() + (destination.isHttps() ? 1 : 0)];
  }

  Sightings sightings(Visit visit) {
    if (visit.file() != null) {
      return visit.file().sightings();
    }
    Sightings known = departed.get(visit.path().decoded());
    if (known == null) {
      known = new Sightings();
      departed.put(visit.path().decoded(), known);
    }
    return known;
  }

  /** Whether the inventory has this version, and so has a word on every mirror that was scanned. */
  boolean isListed(@Nullable OriginFile file) {
    LoadedInventory scan = origin.scan();
    return scan != null && file != null && file.entryIn(scan) != Inventory.ABSENT;
  }

  Standing standing(Destination destination, Visit visit, long now) {
    OriginFile file = visit.file();
    // The inventory was asked about a link's target, and says nothing of the link's own name.
    boolean sameName =
        file != null
            && (file.linkTarget() == null || destination.name(visit).equals(file.linkTarget()));
    MirrorRecord record = record(destination);
    Standing standing = standing(record, sameName ? file : null, sightings(visit), now);
    return standing == Standing.HAS && record.isFailing ? Standing.UNKNOWN : standing;
  }

  Standing standing(MirrorRecord record, @Nullable OriginFile file, Sightings sightings, long now) {
    long sighting = sightings.of(record.slot);
    long sightedAt = Sightings.time(sighting);
    LoadedInventory scan = origin.scan();
    int entry = scan == null || file == null ? Inventory.ABSENT : file.entryIn(scan);
    boolean hasLapsed =
        Sightings.finding(sighting) == HAD
            && (now - sightedAt >= confirmedMillis || sightedAt < record.lostFileAt);
    if (scan != null && entry != Inventory.ABSENT) {
      MirrorRecord.Listing listing = record.in(scan);
      ScannedMirror scanned = listing.scanned();
      if (scanned != null
          && now - listing.seenAt() < maxAgeMillis
          && (hasLapsed || listing.seenAt() > sightedAt)) {
        if (scan.inventory().has(entry, listing.index())) {
          return listing.seenAt() > record.lostFileAt ? Standing.HAS : Standing.UNKNOWN;
        }
        // An inventory does not say which files a scan never got to.
        return scanned.unchecked() > scanned.missing() || listing.seenAt() <= sightedAt
            ? Standing.UNKNOWN
            : Standing.LACKS;
      }
    }
    return switch (Sightings.finding(sighting)) {
      case HAD -> hasLapsed ? Standing.UNKNOWN : Standing.HAS;
      case LACKED -> Standing.LACKS;
      case DID_NOT_ANSWER -> Standing.NO_ANSWER;
      default -> Standing.UNKNOWN;
    };
  }

  /** Returns the milliseconds since a check of this file on this mirror last ended. */
  long sinceChecked(Destination destination, Visit visit, long now) {
    return Math.abs(now - Sightings.time(sightings(visit).of(record(destination).slot)));
  }

  boolean hadBefore(Destination destination, Visit visit) {
    return Sightings.finding(sightings(visit).of(record(destination).slot)) == HAD;
  }

  Trace trace(Destination destination, OriginFile file) {
    long trace = destination.endpoint().trace();
    if (!usesTraces || trace == Endpoint.NO_TRACE) {
      return Trace.SILENT;
    }
    if (trace >= origin.trace().neededFor(file.appeared())) {
      return Trace.SYNCED;
    }
    if (trace == origin.trace().seconds()) {
      return Trace.SILENT; // an origin that is itself a copy may get its trace before its files
    }
    // That time may be too late, so only the file's own speaks against a mirror.
    return trace < origin.trace().neededFor(file.stamp().appeared()) ? Trace.BEHIND : Trace.SILENT;
  }

  /**
   * Whether the trace will do for a file that cannot be checked: checks have so far borne it out.
   */
  boolean traceVouches(Destination destination, @Nullable OriginFile file, long now) {
    MirrorRecord record = record(destination);
    if (file == null
        || file.twinModified() != null
        || record.isFailing
        || !record.isRateSpent(now)
        || trace(destination, file) != Trace.SYNCED) {
      return false;
    }
    LoadedInventory scan = origin.scan();
    ScannedMirror scanned = scan == null ? null : record.in(scan).scanned();
    return record.lastConfirmed != null
        && now - Math.max(record.caughtAt, record.lostFileAt) >= confirmedMillis
        && (scanned == null || scanned.missing() == 0);
  }

  /** Takes in a check. The file is null if the origin does not have it. */
  void note(
      Destination destination,
      String name,
      @Nullable OriginFile file,
      Sightings sightings,
      Verdict verdict,
      long now) {
    MirrorRecord record = record(destination);
    Standing before = standing(record, file, sightings, now);
    if (verdict == Verdict.NO_ANSWER) {
      sightings.put(record.slot, DID_NOT_ANSWER, now);
      return;
    }
    if (verdict == Verdict.OTHER && before == Standing.HAS) {
      record.lostFileAt = now;
    }
    sightings.put(record.slot, verdict == Verdict.SAME ? HAD : LACKED, now);
    if (file != null && verdict == Verdict.SAME) {
      record.confirmed(name, before != Standing.HAS);
    } else if (file != null) {
      if (trace(destination, file) == Trace.SYNCED) {
        record.caughtAt = now;
      }
      if (before != Standing.LACKS || !isListed(file)) { // or it is counted already
        record.missed(name, now);
      }
    }
  }

  Completeness completeness(int mirror, long now) {
    MirrorRecord record = records[2 * mirror];
    MirrorRecord secure = records[2 * mirror + 1];
    LoadedInventory scan = origin.scan();
    MirrorRecord.Listing listing = scan == null ? null : record.in(scan);
    ScannedMirror scanned = listing == null ? null : listing.scanned();
    long since = listing == null ? 0 : listing.seenAt();
    List<String> misses =
        Stream.of(record, secure)
            .flatMap(url -> url.missesSince(since, now).stream())
            .distinct()
            .toList();
    List<String> examples =
        Stream.concat(
                scanned == null ? Stream.empty() : scanned.examples().stream(), misses.stream())
            .distinct()
            .limit(MAX_EXAMPLES)
            .toList();
    return scanned == null
        ? new Completeness(
            null,
            Math.max(record.confirmations(), secure.confirmations()),
            misses.size(),
            examples,
            null)
        : new Completeness(
            scanned.scannedAt(),
            scanned.files(),
            (long) scanned.missing() + misses.size(),
            examples,
            scanned.failure());
  }
}
