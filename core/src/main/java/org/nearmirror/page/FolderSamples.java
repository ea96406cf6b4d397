package org.nearmirror.page;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.nearmirror.origin.Origin;
import org.nearmirror.origin.RecentCache;
import org.nearmirror.request.MirroredPath;
import org.nearmirror.request.UrlText;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Site;

/** Tells from a few of a folder's files which mirrors lack the folder. It may block. */
final class FolderSamples {
  private static final int PICKS = 16;
  private static final int MAX_FOLDERS = 1_000;
  private static final Duration FRESH = Duration.ofMinutes(10);

  private record Sample(Instant pickedAt, Set<String> names) {}

  private final Site site;
  private final RecentCache<String, Sample> samples = new RecentCache<>(MAX_FOLDERS);

  FolderSamples(Site site) {
    this.site = site;
  }

  /**
   * Holds for a mirror that is known to lack every sampled file that it should have, as one that
   * prunes old releases does. One that lacks only some stays: clients go on to the next for those.
   */
  Predicate<Destination> lacking(Visit folder) {
    List<Visit> files =
        names(folder.path().decoded()).stream()
            .map(name -> site.find(folder, new MirroredPath(UrlText.encodePath(name), name)))
            .filter(file -> file.regularFile() != null)
            .toList();
    return mirror -> {
      List<Visit> due =
          files.stream().filter(file -> mirror.carries(file.path().decoded())).toList();
      return !due.isEmpty()
          && due.stream().allMatch(file -> site.presence().isKnownToLack(mirror, file));
    };
  }

  private Set<String> names(String folder) {
    Origin origin = site.origin();
    if (origin == null) {
      return Set.of();
    }
    Instant now = site.services().clock.instant();
    Sample sample = samples.get(folder);
    if (sample == null || Duration.between(sample.pickedAt, now).abs().compareTo(FRESH) >= 0) {
      sample = new Sample(now, origin.pickFiles(folder, PICKS, ThreadLocalRandom.current()));
      samples.put(folder, sample);
    }
    return sample.names;
  }
}
