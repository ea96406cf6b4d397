package org.nearmirror.input.check;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.nearmirror.health.Endpoint;
import org.nearmirror.health.Fault;
import org.nearmirror.health.Fetcher;
import org.nearmirror.health.Probe;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.transport.MirrorClient;
import org.nearmirror.transport.Threads;

/**
 * Probes each HTTP and HTTPS URL of a list once. With no origin to compare with, the mirrors are
 * each other's measure: the newest trace sets the time.
 *
 * @param path a file that every mirror has, or empty
 * @param content text that it holds
 */
public record MirrorCheck(
    String path,
    @Nullable String content,
    @Nullable String traceFile,
    Duration maxLag,
    Duration timeout) {
  private static final int AT_ONCE = 16;

  /** How a URL fared. */
  public enum State {
    OK,
    FAILED,
    SKIPPED
  }

  /** One URL's result; {@code detail} is its latency, or what is wrong. */
  public record Finding(String id, String url, State state, String detail) {}

  /** Returns the findings in the order of the list. */
  public List<Finding> run(List<Mirror> mirrors, Reporter reporter) {
    Map<String, String> subtrees = new LinkedHashMap<>();
    mirrors.stream()
        .filter(mirror -> mirror.enabled() && mirror.probe())
        .forEach(mirror -> mirror.webBases().forEach(base -> subtrees.put(base, mirror.subtree())));
    Map<String, Probe.Result> results = probe(subtrees, reporter);
    long newest =
        results.values().stream().mapToLong(Probe.Result::trace).max().orElse(Endpoint.NO_TRACE);
    List<Finding> findings = new ArrayList<>();
    for (Mirror mirror : mirrors) {
      if (!mirror.enabled()) {
        findings.add(new Finding(mirror.id(), mirror.url(), State.SKIPPED, "disabled"));
      } else if (!mirror.probe()) {
        findings.add(new Finding(mirror.id(), mirror.url(), State.SKIPPED, "probe = false"));
      } else if (mirror.webBases().isEmpty()) {
        findings.add(new Finding(mirror.id(), mirror.url(), State.SKIPPED, "no HTTP or HTTPS URL"));
      } else {
        for (String base : mirror.webBases()) {
          findings.add(judge(mirror, base, requireNonNull(results.get(base)), newest));
        }
      }
    }
    return findings;
  }

  /** Takes the subtree at each base URL. */
  private Map<String, Probe.Result> probe(Map<String, String> subtrees, Reporter reporter) {
    Map<String, Probe.Result> results = new ConcurrentHashMap<>();
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(1, Threads.named("deadlines"));
    try (MirrorClient client = new MirrorClient(false)) {
      Fetcher fetcher = new Fetcher(client, timer, timeout);
      Probe probe = new Probe(fetcher, path, content, () -> -1, traceFile);
      Semaphore slots = new Semaphore(AT_ONCE);
      for (Map.Entry<String, String> entry : subtrees.entrySet()) {
        String base = entry.getKey();
        slots.acquireUninterruptibly();
        reporter.progress("probing " + base, (double) results.size() / subtrees.size());
        Consumer<Probe.Result> done =
            result -> {
              results.put(base, result);
              slots.release();
            };
        if (path.isEmpty() && content == null && traceFile == null) {
          fetcher.head(base, answer -> done.accept(judgeBase(answer)));
        } else {
          probe.run(base, entry.getValue(), done);
        }
      }
      slots.acquireUninterruptibly(AT_ONCE);
    } finally {
      Threads.stop(timer);
    }
    return results;
  }

  /** A server forgives a base URL that lists nothing. An operator who asks wants to hear of it. */
  private static Probe.Result judgeBase(Fetcher.Result result) {
    if (result instanceof Fetcher.Failure failure) {
      return new Probe.Result(failure.fault(), Double.NaN, Endpoint.NO_TRACE);
    }
    Fetcher.Answer answer = (Fetcher.Answer) result;
    String reason =
        "HTTP "
            + answer.status()
            + " for its base URL; if it only hides listings, name a file with --path";
    return new Probe.Result(
        answer.isFound() ? null : Fault.wrong(reason), answer.millis(), Endpoint.NO_TRACE);
  }

  private Finding judge(Mirror mirror, String base, Probe.Result result, long newest) {
    Fault fault = result.fault();
    if (fault != null) {
      return new Finding(mirror.id(), base, State.FAILED, fault.reason());
    }
    Duration lag = Duration.ofSeconds(newest - result.trace());
    // A mirror of a subtree may be without the trace file.
    return result.trace() != Endpoint.NO_TRACE && lag.compareTo(maxLag) > 0
        ? new Finding(
            mirror.id(),
            base,
            State.FAILED,
            "stale: "
                + lag.toHours()
                + " h "
                + lag.toMinutesPart()
                + " min behind the newest mirror")
        : new Finding(mirror.id(), base, State.OK, Math.round(result.millis()) + " ms");
  }
}
