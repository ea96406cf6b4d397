package org.nearmirror.measure;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.address.Prefix;
import org.nearmirror.config.Settings;
import org.nearmirror.health.Problems;
import org.nearmirror.measure.ClientReport.Result;
import org.nearmirror.measure.TokenSigner.Token;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.transport.Threads;

/**
 * Gives clients tokens, and stores the reports that they bring back. It outlives reloads. Requests
 * touch only memory; one thread of its own writes, so a disk that hangs holds up nothing else.
 */
public final class ReportDesk implements AutoCloseable {
  /** The longest report. */
  public static final int MAX_BYTES = 8 << 10;

  private static final int MAX_WAITING = 10_000;
  private static final Duration TIDY_INTERVAL = Duration.ofMinutes(1);

  final Complaints complaints = new Complaints();

  private final InstantSource clock;
  private final Problems problems;
  private final ReportQuota quota = new ReportQuota();
  private final SpentTokens spent = new SpentTokens();
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_WAITING),
          Threads.named("nearmirror-reports"),
          new ThreadPoolExecutor.DiscardPolicy());

  private volatile Settings.@Nullable Measuring settings;
  private volatile Set<String> ids = Set.of();
  private volatile boolean dayIsFull;
  private volatile boolean endsInWholeRow;
  private volatile Instant tidied = Instant.EPOCH;
  private @Nullable TokenSigner signer;

  public ReportDesk(InstantSource clock, Problems problems) {
    this.clock = clock;
    this.problems = problems;
  }

  /** Takes new settings or a new table, before any request does. It may block. */
  public void configure(Settings all, List<Mirror> mirrors) {
    settings = all.measuring();
    ids = mirrors.stream().map(Mirror::id).collect(Collectors.toSet());
    problems.set(ReportDesk.class, null);
    if (all.measuring().enabled()) {
      signer().configure(all);
      tidy(all.measuring());
    }
  }

  /** Made when it is first needed, since seeding it would slow the start of every server. */
  private synchronized TokenSigner signer() {
    if (signer == null) {
      signer = new TokenSigner(clock);
    }
    return signer;
  }

  /** Returns a token with which this client's network may report on these mirrors, once. */
  public String invite(@Nullable Address client, List<String> targets) throws Refusal {
    Prefix network = network(client);
    checkQuota(network, clock.instant());
    return signer().sign(network, targets);
  }

  /** Takes a report whole, or not at all. */
  public void take(@Nullable Address client, byte[] body) throws Refusal {
    Prefix network = network(client);
    ClientReport report = ClientReport.parse(body);
    Token token = signer().verify(report.token(), network);
    if (!report.results().stream().map(Result::id).allMatch(token.targets()::contains)) {
      throw new Refusal(403, "The report names a mirror that was not a target.");
    }
    Instant now = clock.instant();
    synchronized (this) {
      if (spent.contains(token)) {
        throw new Refusal(409, "This token has been used.");
      }
      checkQuota(network, now);
      quota.count(network, now.toEpochMilli());
      spent.add(token);
    }
    // A mirror may have left the table since.
    List<Result> results =
        report.results().stream().filter(result -> ids.contains(result.id())).toList();
    complaints.hear(network, results, now.toEpochMilli());
    Path folder = requireNonNull(settings).folder();
    writer.execute(() -> store(folder, token, now, network, results));
  }

  private static Prefix network(@Nullable Address client) throws Refusal {
    if (client == null) {
      throw new Refusal(403, "This site cannot tell your address.");
    }
    return networkOf(client);
  }

  /** Returns all that is kept of an address. */
  static Prefix networkOf(Address client) {
    return Prefix.of(client, client.isIpv4() ? 24 : 48);
  }

  private void checkQuota(Prefix network, Instant now) throws Refusal {
    quota.check(network, requireNonNull(settings).interval(), now.toEpochMilli());
    if (dayIsFull || writer.getQueue().remainingCapacity() == 0) {
      throw new Refusal(429, "This site can store no more reports at present.");
    }
  }

  private void store(Path folder, Token token, Instant time, Prefix network, List<Result> results) {
    try {
      dayIsFull = DayFiles.isFull(folder, time);
      if (!dayIsFull && SpentTokens.claim(folder, token)) {
        if (!endsInWholeRow) {
          DayFiles.mend(folder, time);
        }
        DayFiles.append(folder, time, network, results);
        endsInWholeRow = true;
        problems.set(ReportDesk.class, null);
      }
    } catch (IOException e) {
      endsInWholeRow = false;
      complain(folder);
    }
  }

  /** Has old files deleted now and then. It returns at once. */
  public void tick() {
    Settings.Measuring present = settings;
    Instant now = clock.instant();
    if (present != null
        && present.enabled()
        && Duration.between(tidied, now).abs().compareTo(TIDY_INTERVAL) >= 0) {
      tidied = now;
      spent.forgetExpired(now.getEpochSecond());
      complaints.forgetExpired(now.toEpochMilli());
      writer.execute(() -> tidy(present));
    }
  }

  private void tidy(Settings.Measuring present) {
    Instant now = clock.instant();
    try {
      dayIsFull = DayFiles.isFull(present.folder(), now);
      spent.synchronize(present.folder(), now.getEpochSecond());
      DayFiles.deleteOld(present.folder(), now, present.keep());
    } catch (IOException | DirectoryIteratorException e) {
      complain(present.folder());
    }
  }

  private void complain(Path folder) {
    problems.set(
        ReportDesk.class,
        "Clients' reports cannot be kept in "
            + folder
            + "; make measuring.folder a folder that this server may write, with room");
  }

  /** Writes what is waiting, and stops the thread. */
  @Override
  public void close() {
    writer.shutdown();
    try {
      writer.awaitTermination(5, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    Threads.stop(writer);
  }
}
