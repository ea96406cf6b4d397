package org.nearmirror.decide;

import java.time.Duration;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.health.Problems;
import org.nearmirror.request.ClientRequest;
import org.nearmirror.serve.Outcome;
import org.nearmirror.serve.Services;
import org.nearmirror.serve.Site;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running service behind a filter or a handler. Safe for any number of threads. */
public final class Director implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Director.class);
  private static final Duration LONGEST_TICK = Duration.ofMillis(250);
  private static final Duration HOUSEKEEPING = Duration.ofSeconds(5);

  private final Reloader reloader;
  private final Services services;
  private volatile Decision decision;

  private Director(SettingsSource source, boolean canProxy) {
    services = new Services(InstantSource.system(), canProxy);
    reloader = new Reloader(source, canProxy, services.problems);
    decision = newDecision(null);
  }

  private Decision newDecision(@Nullable Site previous) {
    return new Decision(
        new Site(
            reloader.settings(), reloader.table(), reloader.tableModified(), services, previous));
  }

  /**
   * Loads the settings and the table, and starts watching them and the mirrors.
   *
   * @param canProxy whether the adapter can carry out {@link Outcome.Proxy}
   * @throws InputException for bad settings; a bad table is only logged
   */
  public static Director start(SettingsSource source, boolean canProxy) {
    Director director = new Director(source, canProxy);
    director.repeat(() -> director.decision.site().tick(), director::tickInterval, Duration.ZERO);
    director.repeat(
        director::reload,
        () -> director.settings().reloadInterval(),
        director.settings().reloadInterval());
    director.repeat(director::keepHouse, () -> HOUSEKEEPING, HOUSEKEEPING);
    return director;
  }

  /** Never waits for a mirror or a disk: what may have to is {@link Outcome.Deferred}. */
  public Outcome decide(ClientRequest request) {
    return decision.decide(request);
  }

  public Settings settings() {
    return decision.site().settings();
  }

  /** For an adapter that has problems of its own. */
  public Problems problems() {
    return services.problems;
  }

  /** Whether a download would get its file, from the origin or from some mirror. Never blocks. */
  public boolean canServe() {
    Site site = decision.site();
    return (site.origin() != null && !site.origin().isGone())
        || (site.hasTable() && site.mirrors().anyTakesClients());
  }

  private Duration tickInterval() {
    return Collections.min(
        List.of(LONGEST_TICK, settings().probes().interval().dividedBy(2).plusMillis(1)));
  }

  /** Looks now for a new table or new settings. */
  public synchronized void reload() {
    if (reloader.poll()) {
      decision = newDecision(decision.site());
    }
  }

  private void keepHouse() {
    services.closeIdleConnections();
    decision.site().keepLatencies();
  }

  /** The interval is read anew each time, because a reload may change it. */
  @SuppressWarnings("FutureReturnValueIgnored") // the task logs its own failure
  private void repeat(Runnable task, Supplier<Duration> interval, Duration delay) {
    Runnable round =
        () -> {
          try {
            task.run();
          } catch (RuntimeException | OutOfMemoryError e) {
            LOG.error("Background work failed, and will be tried again", e);
          } finally {
            repeat(task, interval, interval.get());
          }
        };
    try {
      services.timer.schedule(round, delay.toMillis(), TimeUnit.MILLISECONDS);
    } catch (RejectedExecutionException expected) {
      // Closed.
    }
  }

  /** Saves the latency table and stops every thread. */
  @Override
  public void close() {
    decision.site().keepLatencies();
    services.close();
  }
}
