package org.nearmirror.presence;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.health.Fault;
import org.nearmirror.health.Monitor;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.origin.Sightings;
import org.nearmirror.presence.Ledger.Standing;
import org.nearmirror.presence.MirrorRecord.Pending;
import org.nearmirror.request.MirroredPath;
import org.nearmirror.request.UrlText;
import org.nearmirror.select.Candidates;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Mirrors;
import org.nearmirror.select.Visit;

/**
 * Decides which mirrors to ask about the file of a visit, and whether the visit should wait.
 *
 * <p>It walks the client's mirrors, best first, until enough have the file or are being asked. At
 * each answer the walk is made again, until the best mirror that has not said no has said yes.
 */
final class Inquiries {
  /** No more mirrors than this, and the fallbacks, are asked for one visit. */
  private static final int MAX_ASKED = 16;

  /** One request in this many checks a mirror that is believed to have the file. */
  private static final int SPOT_ODDS = 32;

  private static final long SPOT_GAP_MILLIS = 20;

  /**
   * A mirror may be about to sync, so a file that is new, or that none has, is asked for this
   * often.
   */
  private static final long SOON_MILLIS = 1_000;

  private static final long NEW_MILLIS = Duration.ofHours(1).toMillis();
  private static final long LATER_MILLIS = 60_000;

  private final Ledger ledger;
  private final CopyCheck check;
  private final Monitor monitor;
  private final ScheduledExecutorService timer;
  private final InstantSource clock;
  private final int checksPerSecond;
  private final long waitMillis;
  private final long soonMillis;
  private final long laterMillis;
  private volatile long spotCheckedAt;

  Inquiries(
      Settings settings,
      Ledger ledger,
      CopyCheck check,
      Monitor monitor,
      ScheduledExecutorService timer,
      InstantSource clock) {
    this.ledger = ledger;
    this.check = check;
    this.monitor = monitor;
    this.timer = timer;
    this.clock = clock;
    checksPerSecond = settings.freshness().checksPerSecond();
    waitMillis = settings.freshness().waitFor().toMillis();
    laterMillis = Math.min(LATER_MILLIS, settings.probes().interval().toMillis());
    soonMillis = Math.min(SOON_MILLIS, laterMillis);
  }

  /** See {@link Presence#ask}. */
  @Nullable CompletableFuture<?> ask(Visit visit, Mirrors mirrors, int wanted, int awaited) {
    Visit asking = visit.with(Visit.Purpose.CHECK);
    CompletableFuture<?> first = walk(asking, mirrors, wanted, awaited, true);
    if (first == null || waitMillis == 0) {
      return null;
    }
    CompletableFuture<Void> ready = new CompletableFuture<>();
    try {
      Future<?> deadline =
          timer.schedule(() -> ready.complete(null), waitMillis, TimeUnit.MILLISECONDS);
      var unused = ready.thenRun(() -> deadline.cancel(false));
    } catch (RejectedExecutionException closed) {
      return null;
    }
    walkAgainAfter(first, ready, () -> walk(asking, mirrors, wanted, awaited, false));
    return ready;
  }

  /** See {@link Presence#settles}. */
  boolean settles(Destination first, Visit visit) {
    if (!first.isProbed()) {
      return true;
    }
    long now = clock.millis();
    boolean has = ledger.standing(first, visit, now) == Standing.HAS;
    if (has && isSpotCheckDue()) {
      askIfOlder(laterMillis, first, visit, now);
    }
    return has;
  }

  private static void walkAgainAfter(
      CompletableFuture<?> answer,
      CompletableFuture<Void> ready,
      Supplier<@Nullable CompletableFuture<?>> walk) {
    var unused =
        answer.thenRun(
            () -> {
              CompletableFuture<?> next = ready.isDone() ? null : walk.get();
              if (next == null) {
                ready.complete(null);
              } else {
                walkAgainAfter(next, ready, walk);
              }
            });
  }

  private boolean isSpotCheckDue() {
    if (ThreadLocalRandom.current().nextInt(SPOT_ODDS) > 0
        || Math.abs(clock.millis() - spotCheckedAt) < SPOT_GAP_MILLIS) {
      return false;
    }
    spotCheckedAt = clock.millis();
    return true;
  }

  /**
   * Starts the checks that are due. Returns when to walk again, or null if the visit need not wait.
   */
  private @Nullable CompletableFuture<?> walk(
      Visit visit, Mirrors mirrors, int wanted, int awaited, boolean isFirst) {
    long now = clock.millis();
    boolean isListed = ledger.isListed(visit.file());
    boolean spotChecks = isFirst && isSpotCheckDue();
    Candidates candidates = mirrors.candidates(visit);
    List<Destination> lacking = new ArrayList<>();
    List<CompletableFuture<?>> answers = new ArrayList<>();
    int holders = 0;
    int asked = 0;
    int doubted = 0;
    // Where the inventory lists the file, links to further mirrors need no questions.
    for (Destination next;
        holders + asked < wanted
            && !(isListed && holders >= awaited)
            && (next = candidates.next()) != null; ) {
      Standing standing = next.isProbed() ? ledger.standing(next, visit, now) : Standing.HAS;
      boolean isFallback = next.mirror().isFallback();
      if (standing == Standing.HAS) {
        if (holders++ == 0 && spotChecks && next.isProbed()) {
          askIfOlder(laterMillis, next, visit, now);
        }
      } else if (standing != Standing.UNKNOWN) {
        doubted += isListed ? 0 : 1;
        if (holders < awaited && (lacking.size() < MAX_ASKED || isFallback)) {
          lacking.add(next);
        }
      } else if (isFallback ? holders + asked == 0 : doubted++ < MAX_ASKED) {
        CompletableFuture<?> answer = askToWait(0, next, visit, now);
        if (answer != null) {
          asked++;
          if (holders < awaited) {
            answers.add(answer);
          }
        } else if (ledger.traceVouches(next, visit.file(), now)) {
          holders++;
        }
      } else if (holders + asked > 0) {
        break;
      }
    }
    if (isFirst && holders + asked == 0) {
      return askAgain(lacking, wanted, visit, now);
    }
    if (isFirst && (!isListed || spotChecks)) {
      for (Destination better :
          lacking.subList(0, Math.min(lacking.size(), isListed ? 1 : wanted))) {
        askIfOlder(isNew(visit, now) ? soonMillis : laterMillis, better, visit, now);
      }
    }
    return answers.isEmpty()
        ? null
        : CompletableFuture.anyOf(answers.toArray(CompletableFuture<?>[]::new));
  }

  private static boolean isNew(Visit visit, long now) {
    return visit.file() != null && now - visit.file().appeared().toEpochMilli() < NEW_MILLIS;
  }

  /**
   * For a file that no mirror had. A new one may just have arrived, so the best few are waited for.
   */
  private @Nullable CompletableFuture<?> askAgain(
      List<Destination> lacking, int best, Visit visit, long now) {
    List<CompletableFuture<?>> answers = new ArrayList<>();
    for (int i = 0; i < lacking.size(); i++) {
      CompletableFuture<?> answer = askToWait(soonMillis, lacking.get(i), visit, now);
      if (answer != null && i < best && isNew(visit, now)) {
        answers.add(answer);
      }
    }
    return answers.isEmpty()
        ? null
        : CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new));
  }

  /**
   * Returns the check if it is worth waiting for, which that of a failing or slow mirror is not.
   */
  private @Nullable CompletableFuture<?> askToWait(
      long age, Destination destination, Visit visit, long now) {
    Pending pending = askIfOlder(age, destination, visit, now);
    boolean isPrompt =
        pending != null
            && now - pending.startedAt() < Math.max(waitMillis, SOON_MILLIS)
            && !ledger.record(destination).isFailing;
    return isPrompt ? requireNonNull(pending).done() : null;
  }

  /** Returns the check that is under way, or null if none is due or the mirror's rate is spent. */
  private @Nullable Pending askIfOlder(long age, Destination destination, Visit visit, long now) {
    if (ledger.sinceChecked(destination, visit, now) < age) {
      return null;
    }
    MirrorRecord record = ledger.record(destination);
    Sightings sightings = ledger.sightings(visit);
    Pending pending =
        record.begin(
            sightings, now, checksPerSecond, age == 0 && ledger.hadBefore(destination, visit));
    if (pending == null) {
      return record.pending(sightings);
    }
    OriginFile file = visit.file();
    String name = destination.name(visit).decoded();
    // Spelled our way, since one client's odd spelling must not speak for the next.
    String url = destination.url(new MirroredPath(UrlText.encodePath(name), name));
    CompletableFuture<CopyCheck.Result> answer =
        file == null
            ? check.exists(url)
            : check.check(
                url,
                new CopyCheck.Version(
                    file.path(), file.stamp(), file.appeared(), file.twinModified()),
                ledger.trace(destination, file),
                record.keepsTimes);
    var unused =
        answer
            .thenAccept(
                result -> {
                  record.isFailing = result.fault() != null;
                  if (result.fault() != null && result.fault().kind() == Fault.Kind.BUSY) {
                    monitor.failed(destination.endpoint(), result.fault());
                  } else if (result.verdict() == CopyCheck.Verdict.SAME) {
                    record.keepsTimes = result.hasOriginsDate();
                  }
                  ledger.note(destination, name, file, sightings, result.verdict(), clock.millis());
                })
            .whenComplete(
                (nothing, failure) -> {
                  record.end(sightings);
                  pending.done().complete(null);
                });
    return pending;
  }
}
