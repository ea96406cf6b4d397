package org.nearmirror.setup;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.file.FileStamp;
import org.nearmirror.file.InputException;
import org.nearmirror.health.Fault;
import org.nearmirror.health.Fetcher;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.check.MirrorCheck;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.origin.RandomFiles;
import org.nearmirror.request.UrlText;
import org.nearmirror.select.CarriedPaths;
import org.nearmirror.transport.MirrorClient;
import org.nearmirror.transport.Threads;

/**
 * Asks each mirror for a few of the site's files, and where it has none, looks for them one folder
 * up and down.
 */
final class MirrorTrials {
  private static final int PICKS = 40;
  private static final int MAX_TRIED = 6;
  private static final int AT_ONCE = 16;

  /**
   * A file to ask for.
   *
   * @param size -1 if it is not known
   */
  private record Sample(String name, long size) {}

  /**
   * What came of one URL.
   *
   * @param fault null if it works
   * @param isMisplaced whether it has the files, but at another path
   */
  private record Trial(Mirror mirror, String base, @Nullable String fault, boolean isMisplaced) {}

  private final Settings settings;
  private final Fetcher fetcher;

  private MirrorTrials(Settings settings, Fetcher fetcher) {
    this.settings = settings;
    this.fetcher = fetcher;
  }

  static List<Diagnosis> run(Settings settings, List<Mirror> mirrors, Reporter reporter) {
    if (!settings.probes().enabled()) {
      return unasked(settings, mirrors);
    }
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(1, Threads.named("deadlines"));
    ThreadPoolExecutor workers = new ScheduledThreadPoolExecutor(AT_ONCE, Threads.named("trials"));
    try (MirrorClient client = new MirrorClient(false)) {
      MirrorTrials trials =
          new MirrorTrials(settings, new Fetcher(client, timer, settings.probes().timeout()));
      Map<String, List<Sample>> samples = new HashMap<>();
      List<CompletableFuture<Trial>> started = new ArrayList<>();
      for (Mirror mirror : mirrors) {
        for (String base :
            mirror.takesClients() && mirror.probe() ? mirror.webBases() : List.<String>of()) {
          List<Sample> own =
              samples.computeIfAbsent(mirror.subtree(), folder -> samples(settings, folder));
          started.add(
              CompletableFuture.supplyAsync(() -> trials.attempt(mirror, base, own), workers));
        }
      }
      List<Trial> ended = new ArrayList<>();
      for (CompletableFuture<Trial> trial : started) {
        reporter.progress("asking mirrors", (double) ended.size() / started.size());
        ended.add(trial.join());
      }
      List<Trial> probed = trials.withProbes(ended, reporter);
      reporter.clearProgress();
      return judge(probed, mirrors);
    } finally {
      Threads.stop(workers);
      Threads.stop(timer);
    }
  }

  /**
   * Finds a doubled path without asking a mirror: all files are under pub/, say, and a mirror's URL
   * ends in pub/ too.
   */
  private static List<Diagnosis> unasked(Settings settings, List<Mirror> mirrors) {
    List<Diagnosis> found = new ArrayList<>();
    List<String> tops =
        settings.origin().root() == null
            ? List.of()
            : samples(settings, "").stream()
                .map(sample -> sample.name().substring(0, sample.name().indexOf('/') + 1))
                .distinct()
                .toList();
    String top = tops.size() == 1 ? UrlText.encodePath(tops.get(0)) : "";
    for (Mirror mirror : mirrors) {
      for (String base : mirror.webBases()) {
        if (!top.isEmpty() && base.endsWith("/" + top)) {
          String above = base.substring(0, base.length() - top.length());
          found.add(warning(mirror, base, misplaced(base, above, tops.get(0))));
        }
      }
    }
    found.add(Diagnosis.ok("no mirror was contacted, since probes.enabled = false"));
    return found;
  }

  /** Adds what the server's own probe will hold against those that have passed so far. */
  private List<Trial> withProbes(List<Trial> trials, Reporter reporter) {
    Settings.Probes probes = settings.probes();
    String trace = settings.freshness().traceFile();
    if (probes.path().isEmpty() && probes.content() == null && trace == null) {
      return trials;
    }
    Map<String, String> failures = new HashMap<>();
    new MirrorCheck(
            probes.path(), probes.content(), trace, settings.freshness().maxLag(), probes.timeout())
        .run(working(trials), reporter).stream()
            .filter(finding -> finding.state() == MirrorCheck.State.FAILED)
            .forEach(finding -> failures.put(finding.url(), finding.detail()));
    return trials.stream()
        .map(
            trial ->
                trial.fault() != null || !failures.containsKey(trial.base())
                    ? trial
                    : new Trial(
                        trial.mirror(),
                        trial.base(),
                        "the server's probe takes it out ("
                            + failures.get(trial.base())
                            + "); check probes.path, probes.content and freshness.trace-file, or ask its operator",
                        false))
        .toList();
  }

  private static List<Mirror> working(List<Trial> trials) {
    return trials.stream()
        .filter(trial -> trial.fault() == null)
        .map(Trial::mirror)
        .distinct()
        .toList();
  }

  private static List<Sample> samples(Settings settings, String folder) {
    Path root = settings.origin().root();
    if (root == null) {
      return Stream.of(settings.probes().path(), settings.freshness().traceFile())
          .filter(name -> name != null && !name.isEmpty())
          .map(name -> new Sample(name, -1))
          .toList();
    }
    return RandomFiles.pick(root, folder, PICKS, new Random(1)).entrySet().stream()
        .filter(file -> Files.isRegularFile(file.getValue(), LinkOption.NOFOLLOW_LINKS))
        .map(file -> new Sample(file.getKey(), FileStamp.of(file.getValue()).size()))
        .toList();
  }

  private Trial attempt(Mirror mirror, String base, List<Sample> all) {
    CarriedPaths carried = new CarriedPaths(mirror);
    List<Sample> samples =
        all.stream()
            .filter(sample -> carried.contains(sample.name()))
            .limit(MAX_TRIED)
            .map(
                sample ->
                    new Sample(sample.name().substring(mirror.subtree().length()), sample.size()))
            .toList();
    if (head(base) instanceof Fetcher.Failure failure
        && (samples.isEmpty() || failure.fault().kind() != Fault.Kind.WRONG)) {
      return new Trial(
          mirror, base, failure.fault().reason() + "; check its url, or ask its operator", false);
    }
    if (samples.isEmpty() || firstHad(base, samples) != null) {
      return new Trial(mirror, base, null, false);
    }
    for (String other : otherBases(base)) {
      Sample had = firstHad(other, samples);
      if (had != null) {
        return new Trial(mirror, base, misplaced(base, other, had.name()), true);
      }
    }
    return new Trial(
        mirror,
        base,
        "it has none of the files that it was asked for, such as "
            + InputException.quote(samples.get(0).name())
            + "; check that its url is the folder behind prefix, and that it has synced",
        false);
  }

  /** Returns the folders above a base, and those below it that the prefix or the root name. */
  private List<String> otherBases(String base) {
    List<String> others = new ArrayList<>();
    int top = base.indexOf('/', base.indexOf("//") + 2);
    for (int end = base.length() - 1; end > top; ) {
      end = base.lastIndexOf('/', end - 1);
      others.add(base.substring(0, end + 1));
    }
    if (!settings.prefix().equals("/")) {
      others.add(base + UrlText.encodePath(settings.prefix().substring(1)));
    }
    Path root = settings.origin().root();
    if (root != null && root.getFileName() != null) {
      others.add(base + UrlText.encodePath(root.getFileName() + "/"));
    }
    return others;
  }

  private static String misplaced(String base, String found, String name) {
    String wrong = base + UrlText.encodePath(name);
    String surplus = base.startsWith(found) ? base.substring(found.length()) : "";
    if (!surplus.isEmpty() && UrlText.encodePath(name).startsWith(surplus)) {
      return "prefix doubles its path, as in "
          + wrong
          + "; add "
          + surplus
          + " to prefix and to origin.root, or give it the url "
          + found;
    }
    return "its files are at another path than "
        + wrong
        + "; what follows prefix is appended to a mirror's url, so give it the url "
        + found;
  }

  private @Nullable Sample firstHad(String base, List<Sample> samples) {
    return samples.stream()
        .filter(
            sample ->
                head(base + UrlText.encodePath(sample.name())) instanceof Fetcher.Answer answer
                    && answer.isFound()
                    && (sample.size() < 0 || answer.size() == sample.size()))
        .findFirst()
        .orElse(null);
  }

  private Fetcher.Result head(String url) {
    CompletableFuture<Fetcher.Result> result = new CompletableFuture<>();
    fetcher.head(url, result::complete);
    return result.join();
  }

  /** Servers steer round one bad mirror, so that alone harms no download. */
  private static List<Diagnosis> judge(List<Trial> trials, List<Mirror> mirrors) {
    List<Diagnosis> found = new ArrayList<>();
    for (Trial trial : trials) {
      if (trial.fault() != null) {
        found.add(warning(trial.mirror(), trial.base(), trial.fault()));
      }
    }
    int working = working(trials).size();
    long tried = trials.stream().map(Trial::mirror).distinct().count();
    if (working > 0
        || mirrors.stream().anyMatch(mirror -> mirror.takesClients() && !mirror.probe())) {
      found.add(Diagnosis.ok(working + " of " + tried + " mirrors answer as they should"));
    } else if (trials.stream().anyMatch(Trial::isMisplaced)) {
      found.add(
          Diagnosis.error(
              "no mirror has the files where prefix and its url say; correct those as shown above"));
    } else {
      found.add(
          Diagnosis.error(
              "no mirror can take clients; check the mirror list, and this machine's way to the Internet"));
    }
    return found;
  }

  private static Diagnosis warning(Mirror mirror, String base, String fault) {
    return Diagnosis.warning(
        "mirror " + InputException.quote(mirror.id()) + " at " + base + ": " + fault);
  }
}
