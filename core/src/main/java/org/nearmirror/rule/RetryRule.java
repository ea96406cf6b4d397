package org.nearmirror.rule;

import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.config.Settings;
import org.nearmirror.request.ClientRequest;
import org.nearmirror.rule.RecentTries.Tries;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Rule;
import org.nearmirror.select.Visit;

/**
 * A client that starts a download again within {@code retry-window} has been failed by the mirror
 * that it was sent to, and gets another.
 *
 * <p>Only {@link #asks} finds that a mirror has failed. So HEADs, ranges and pages change nothing,
 * and get the mirror that the client's last download got.
 */
public final class RetryRule implements Rule {
  /** The most downloads that are remembered, at about 50 bytes each. */
  private static final int MAX_DOWNLOADS = 50_000;

  /** The most failed mirrors that are remembered for one. */
  private static final int MAX_FAILED = 8;

  private final long windowMillis;
  private final InstantSource clock;
  private final RecentTries downloads;

  /** Takes over what the rule of the last settings knows, if there was one. */
  public RetryRule(Settings settings, InstantSource clock, @Nullable RetryRule previous) {
    Duration window = settings.retryWindow();
    // A proxy sees for itself which mirror fails.
    windowMillis = window == null || !settings.redirects() ? 0 : window.toMillis();
    this.clock = clock;
    downloads =
        previous != null && previous.windowMillis > 0 && windowMillis > 0
            ? previous.downloads
            : new RecentTries(windowMillis > 0 ? MAX_DOWNLOADS : 1);
  }

  @Override
  public boolean concerns(Destination destination) {
    return windowMillis > 0;
  }

  @Override
  public @Nullable String exclusion(Destination destination, Visit visit) {
    Address client = visit.client().address();
    if (client == null || visit.purpose() == Visit.Purpose.SECOND_CHOICE) {
      return null;
    }
    Tries tries = recent(key(client, visit));
    return tries != null
            && tries.failed().contains(destination.mirror().id())
            && visit.query().get("fromip") == null // what others download is their own business
        ? "this client has just tried it, and asked again"
        : null;
  }

  /** Notes a request for a file, before its mirror is chosen. */
  public void asks(Visit visit) {
    Address client = visit.client().address();
    if (windowMillis == 0 || client == null) {
      return;
    }
    long key = key(client, visit);
    Tries tries = recent(key);
    if (tries != null && starts(visit.request()) && !tries.failed().contains(tries.latest())) {
      List<String> failed = new ArrayList<>(tries.failed());
      failed.add(0, tries.latest());
      put(key, List.copyOf(failed.subList(0, Math.min(failed.size(), MAX_FAILED))), tries.latest());
    }
  }

  /**
   * Notes where it was sent. Once that is the origin, which is null, or a mirror that has failed,
   * all have been tried, and the round begins anew.
   */
  public void sent(Visit visit, @Nullable Destination destination) {
    Address client = visit.client().address();
    if (windowMillis == 0 || client == null || !starts(visit.request())) {
      return;
    }
    long key = key(client, visit);
    if (destination == null) {
      downloads.put(key, null);
      return;
    }
    Tries tries = recent(key);
    String id = destination.mirror().id();
    put(key, tries == null || tries.failed().contains(id) ? List.of() : tries.failed(), id);
  }

  /** Whether the client starts a download, having nothing of the file. */
  private static boolean starts(ClientRequest request) {
    return request.method().equals("GET")
        && request.header("Range") == null
        && request.header("If-Modified-Since") == null
        && request.header("If-None-Match") == null;
  }

  private @Nullable Tries recent(long key) {
    Tries tries = downloads.get(key);
    return tries != null && Math.abs(clock.millis() - tries.at()) < windowMillis ? tries : null;
  }

  private void put(long key, List<String> failed, String latest) {
    downloads.put(key, new Tries(failed, latest, clock.millis()));
  }

  /** A hash, so that a long path takes no more memory. A collision costs a second-best mirror. */
  private static long key(Address client, Visit visit) {
    return mix(mix(mix(client.high()) ^ client.low()) ^ visit.path().decoded().hashCode());
  }

  private static long mix(long bits) {
    return Long.rotateLeft(bits * 0x9e3779b97f4a7c15L, 31);
  }
}
