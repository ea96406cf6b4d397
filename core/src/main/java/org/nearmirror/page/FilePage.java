package org.nearmirror.page;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Outcome;
import org.nearmirror.serve.Outcome.Reply;
import org.nearmirror.serve.Site;

/** A page about one file or folder. With an origin, that must exist, and its hash is waited for. */
abstract class FilePage implements Page {
  /** The most mirrors in a Metalink or a list of bases. */
  static final int MAX_LISTED = 32;

  /** The most that are asked about a file for one page. */
  private static final int MAX_ASKED = 8;

  final Site site;

  FilePage(Site site) {
    this.site = site;
  }

  /** With an origin, this is called on a thread that may block. */
  abstract Reply reply(Visit visit);

  @Override
  public @Nullable Outcome answer(Visit visit) {
    if (site.origin() == null) {
      return reply(visit);
    }
    if (visit.file() == null && !showsDeparted(visit)) {
      return site.notInOrigin();
    }
    CompletableFuture<?> asked =
        listsMirrors() ? site.presence().ask(visit, site.mirrors(), MAX_ASKED) : null;
    return asked == null ? later(visit) : new Outcome.Waiting(asked, () -> later(visit));
  }

  final Outcome later(Visit visit) {
    return new Outcome.Deferred(() -> reply(visit));
  }

  /** Whether it answers for this file although the origin lacks it. */
  boolean showsDeparted(Visit visit) {
    return false;
  }

  /** Whether mirrors are to be asked for the file first. */
  boolean listsMirrors() {
    return true;
  }

  /** Counts a download for the first, so that max-share holds for lists as well. */
  final List<String> urls(Visit visit, List<Destination> best) {
    best.stream().findFirst().ifPresent(first -> site.count(visit, first));
    return best.stream().map(destination -> destination.url(visit)).toList();
  }

  /** Returns the visit's URL on this site. */
  final String ownUrl(Visit visit) {
    return visit.path().under(site.entrance().base(visit));
  }

  final FileFacts facts(Visit visit) {
    OriginFile file = visit.regularFile();
    return new FileFacts(
        visit.path(), file, file == null ? null : site.services().hashes.awaitBriefly(file));
  }
}
