package org.nearmirror.presence;

import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.health.Endpoint;
import org.nearmirror.health.Fetcher;
import org.nearmirror.health.Monitor;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.origin.Origin;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.request.PathPatterns;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Fitness;
import org.nearmirror.select.Mirrors;
import org.nearmirror.select.Visit;

/**
 * Knows whether a mirror has the file that a visit asks for. The evidence, strongest first, is the
 * inventory, a check by HEAD, and the mirror's trace, which counts only where no more checks may be
 * sent. With no origin there is nothing to compare, and every mirror is taken to have every file.
 */
public final class Presence {
  /** The means to ask mirrors; there are none with probes off. */
  public record Contact(
      Fetcher fetcher, Monitor monitor, ScheduledExecutorService timer, Executor disk) {}

  /** Such names are the client's choice, and thousands are remembered. */
  private static final int MAX_DEPARTED_NAME = 512;

  private final @Nullable Origin origin;
  private final Fitness fitness;
  private final InstantSource clock;
  private final boolean usesTraces;
  private final boolean hasFallback;
  private final PathPatterns originPatterns;
  private final @Nullable Ledger ledger;
  private final @Nullable Inquiries inquiries;
  private final @Nullable TreeChecks treeChecks;

  /** Takes the table's mirrors in its order. What the previous one knew of them is kept. */
  public Presence(
      Settings settings,
      List<Mirror> mirrors,
      @Nullable Origin origin,
      Fitness fitness,
      @Nullable Contact contact,
      InstantSource clock,
      @Nullable Presence previous) {
    this.origin = origin;
    this.fitness = fitness;
    this.clock = clock;
    usesTraces = settings.probes().enabled() && settings.freshness().traceFile() != null;
    hasFallback = mirrors.stream().anyMatch(Mirror::isFallback);
    originPatterns = new PathPatterns(settings.origin().patterns());
    ledger =
        origin != null && settings.knowsFiles()
            ? new Ledger(settings, origin, mirrors, previous == null ? null : previous.ledger)
            : null;
    if (origin == null || ledger == null || contact == null) {
      inquiries = null;
      treeChecks = null;
    } else {
      inquiries =
          new Inquiries(
              settings,
              ledger,
              new CopyCheck(contact.fetcher(), contact.disk(), clock),
              contact.monitor(),
              contact.timer(),
              clock);
      treeChecks =
          new TreeChecks(settings, origin, ledger, contact.fetcher(), contact.monitor(), clock);
    }
  }

  /** While the origin is gone, an index from a mirror that has it is better than none. */
  public boolean isOriginOnly(Visit visit) {
    OriginFile file = visit.file();
    return file == null
        ? originPatterns.matches(visit.path().decoded())
        : !file.isFolder() && file.isOriginOnly() && !(origin != null && origin.isGone());
  }

  /** Whether a fallback mirror may have this path, which the origin lacks. */
  public boolean mayHaveDeparted(Visit visit) {
    return hasFallback
        && visit.path().decoded().length() <= MAX_DEPARTED_NAME
        && !visit.isFolder()
        && !isOriginOnly(visit);
  }

  /**
   * Asks the client's best mirrors about the file, as far as nothing is known.
   *
   * @param wanted how many mirrors with the file would be of use
   * @param awaited how many of those are worth waiting for
   * @return completes when they have answered or {@code freshness.wait} is over; null if there is
   *     nothing to wait for
   */
  public @Nullable CompletableFuture<?> ask(Visit visit, Mirrors mirrors, int wanted, int awaited) {
    return inquiries == null || visit.isFolder() || isOriginOnly(visit)
        ? null
        : inquiries.ask(visit, mirrors, wanted, awaited);
  }

  /** Whether the inventory has this version of the file, so that most mirrors need no asking. */
  public boolean isListed(Visit visit) {
    return ledger != null && ledger.isListed(visit.file());
  }

  /**
   * For a file that {@link #isListed} and the client's first choice: whether that has it, which
   * takes the place of {@link #ask}.
   */
  public boolean settles(Destination first, Visit visit) {
    return inquiries == null || inquiries.settles(first, visit);
  }

  /** As {@link #ask(Visit, Mirrors, int, int)}, waiting for all that are wanted. */
  public @Nullable CompletableFuture<?> ask(Visit visit, Mirrors mirrors, int wanted) {
    return ask(visit, mirrors, wanted, wanted);
  }

  /** Returns why this mirror is not to be asked for the file, or null. */
  public @Nullable String exclusion(Destination destination, Visit visit) {
    Mirror mirror = destination.mirror();
    if (visit.purpose() == Visit.Purpose.WHOLE_FOLDER) {
      long trace = destination.endpoint().trace();
      // A mirror of one folder may have no trace file in it.
      boolean hasNoTrace =
          !mirror.probe() || (trace == Endpoint.NO_TRACE && !mirror.subtree().isEmpty());
      return !usesTraces || hasNoTrace || trace >= fitness.newestTrace()
          ? null
          : "has not synced since the last publication";
    }
    if (isOriginOnly(visit)) {
      return "this file always comes from the origin";
    }
    if (origin != null && visit.file() == null && !mirror.isFallback()) {
      return "the origin does not have this file";
    }
    if (ledger == null
        || visit.purpose() == Visit.Purpose.CHECK
        || visit.isFolder()
        || !destination.isProbed()
        || (visit.file() == null && inquiries == null)) {
      return null;
    }
    long now = clock.millis();
    return switch (ledger.standing(destination, visit, now)) {
      case HAS -> null;
      case LACKS -> "lacks this file, or has another version";
      case NO_ANSWER -> "did not answer when it was asked for this file";
      case UNKNOWN ->
          ledger.traceVouches(destination, visit.file(), now)
              ? null
              : whyUnknown(ledger, destination, visit.file());
    };
  }

  private static String whyUnknown(
      Ledger ledger, Destination destination, @Nullable OriginFile file) {
    return file != null && ledger.trace(destination, file) == CopyCheck.Trace.BEHIND
        ? "has not synced since this file appeared"
        : "not yet known to have this file";
  }

  /** Whether a scan or a check has shown that this mirror lacks the file. It asks no mirror. */
  public boolean isKnownToLack(Destination destination, Visit visit) {
    return ledger != null
        && destination.mirror().probe()
        && ledger.standing(destination, visit, clock.millis()) == Ledger.Standing.LACKS;
  }

  /** Whether a mirror that might have the file could not be asked in time. */
  public boolean isInDoubt(Visit visit, Mirrors mirrors) {
    Ledger known = ledger;
    return known != null
        && mirrors.candidates(visit.with(Visit.Purpose.CHECK)).next(Integer.MAX_VALUE).stream()
            .anyMatch(
                destination ->
                    !known.record(destination).isFailing
                        && known.standing(destination, visit, clock.millis())
                            == Ledger.Standing.UNKNOWN);
  }

  /** Takes a position in the table's list. Returns null where mirrors' files are not looked at. */
  public @Nullable Completeness completeness(int mirror) {
    return ledger == null ? null : ledger.completeness(mirror, clock.millis());
  }

  /** Starts the background checks that are due. For one thread at a time. */
  public void tick(List<Destination> probed) {
    if (treeChecks != null) {
      treeChecks.tick(probed);
    } else { // nothing would take back the marks of earlier settings
      for (Destination destination : probed) {
        destination.endpoint().setBarrenness(null);
        destination.endpoint().setIgnoresRanges(false);
      }
    }
  }
}
