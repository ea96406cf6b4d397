package org.nearmirror.decide;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.health.Fetcher;
import org.nearmirror.origin.Origin;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.origin.Validators;
import org.nearmirror.page.FolderPage;
import org.nearmirror.page.Pages;
import org.nearmirror.request.Client;
import org.nearmirror.request.ClientRequest;
import org.nearmirror.request.Header;
import org.nearmirror.request.MirroredPath;
import org.nearmirror.request.Query;
import org.nearmirror.select.Candidates;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Failover;
import org.nearmirror.serve.Outcome;
import org.nearmirror.serve.Outcome.Local;
import org.nearmirror.serve.Outcome.Reply;
import org.nearmirror.serve.Site;
import org.nearmirror.table.Table;

/**
 * What becomes of one request, step by step: who asks, which file, which mirrors are fit, which of
 * them is best, and the answer.
 */
final class Decision {
  private static final Local UNSAFE =
      new Local(List.of(), null, Reply.error(400, "This path is not allowed."));
  private static final List<Header> PROBED = List.of(new Header(Fetcher.PROBE_HEADER, "1"));

  /** Servers refuse to send much more than 8 KiB of headers. */
  private static final int MAX_LOCATION = 6_000;

  private static final int ASKED_AT_ONCE = 3;

  private final Site site;
  private final Settings settings;
  private final Pages pages;
  private final FolderPage folders;
  private final LinkHeaders links;

  Decision(Site site) {
    this.site = site;
    settings = site.settings();
    pages = new Pages(site);
    folders = new FolderPage(site);
    links = new LinkHeaders(settings.documents(), site.services().hashes);
  }

  Site site() {
    return site;
  }

  Outcome decide(ClientRequest request) {
    String method = request.method();
    boolean posts = method.equals("POST");
    int start =
        method.equals("GET") || method.equals("HEAD") || (posts && pages.takesPost(request.query()))
            ? site.entrance().startOfMirrored(request)
            : -1;
    if (start < 0) {
      return folders.outside(request);
    }
    // Who asks.
    Client client = site.entrance().client(request);
    int ranking = site.hasTable() ? site.mirrors().ranking(client) : Table.UNKNOWN;

    // Which file.
    MirroredPath path = MirroredPath.parse(request.path(), start);
    if (path == null) {
      return UNSAFE;
    }
    Origin origin = site.origin();
    OriginFile file = origin == null ? null : origin.findAtOnce(path.decoded());
    Visit visit =
        new Visit(
            request,
            client,
            ranking,
            path,
            Query.parse(request.query(), settings.documents().mirrorbits()),
            file,
            Visit.Purpose.DOWNLOAD);
    if (posts) {
      return Objects.requireNonNullElse(pages.answer(visit), Outcome.NOT_OURS);
    }
    return origin == null || file != null
        ? answer(visit)
        : new Outcome.Deferred(() -> answer(site.find(visit, path)));
  }

  private Outcome answer(Visit visit) {
    Outcome own = answerWithNoMirror(visit);
    if (own != null) {
      return own;
    }
    site.retries().asks(visit);
    if (settings.redirects() && site.presence().isListed(visit)) {
      // The usual case, in one walk of the mirrors: the client's first choice has the file.
      Candidates candidates = site.mirrors().candidates(visit);
      Destination best = candidates.next();
      if (best != null && !candidates.hasLeftOut() && site.presence().settles(best, visit)) {
        return redirect(visit, best, candidates);
      }
    }
    CompletableFuture<?> asking =
        site.presence()
            .ask(visit, site.mirrors(), Math.max(ASKED_AT_ONCE, settings.documents().links()), 1);
    return asking == null
        ? answerByMirror(visit)
        : new Outcome.Waiting(asking, () -> answerByMirror(visit));
  }

  private Outcome answerByMirror(Visit visit) {
    if (site.origin() != null
        && visit.file() == null
        && site.mirrors().candidates(visit.with(Visit.Purpose.SECOND_CHOICE)).next() == null) {
      return site.presence().isInDoubt(visit, site.mirrors())
          ? Reply.UNAVAILABLE
          : site.notInOrigin();
    }
    return settings.redirects() ? redirect(visit) : proxy(visit);
  }

  /** Returns null for a download that a mirror may serve. */
  private @Nullable Outcome answerWithNoMirror(Visit visit) {
    ClientRequest request = visit.request();
    if (mayBeProbe(visit) && request.header(Fetcher.PROBE_HEADER) != null) {
      return local(visit, PROBED);
    }
    Outcome page = pages.answer(visit);
    if (page != null) {
      return page;
    }
    OriginFile file = visit.file();
    if (site.origin() != null && file == null) {
      return site.presence().mayHaveDeparted(visit) ? null : site.notInOrigin();
    }
    if (file != null && !file.isFolder() && Validators.isNotModified(request, file)) {
      return new Reply(304, Validators.notModifiedHeaders(file), "");
    }
    if (file != null && file.isFolder()) {
      return folders.answer(visit);
    }
    return !site.hasTable() || site.presence().isOriginOnly(visit) ? fromOrigin(visit) : null;
  }

  private boolean mayBeProbe(Visit visit) {
    String path = visit.path().decoded();
    return visit.request().method().equals("HEAD")
        || path.equals(settings.probes().path())
        || path.equals(settings.freshness().traceFile());
  }

  private Outcome redirect(Visit visit) {
    // Which mirrors are fit, and which is best.
    Candidates candidates = site.mirrors().candidates(visit);
    Destination best = candidates.next();
    if (best == null && (visit.file() == null || site.isOriginGone())) {
      candidates = site.mirrors().candidates(visit.with(Visit.Purpose.SECOND_CHOICE));
      best = candidates.next();
    }
    return redirect(visit, best, candidates);
  }

  private Outcome redirect(Visit visit, @Nullable Destination best, Candidates others) {
    site.retries().sent(visit, best);
    if (best == null) {
      return fromOrigin(visit);
    }
    // The answer.
    String location = best.url(visit).concat(visit.query().forMirror());
    if (location.length() > MAX_LOCATION) {
      return fromOrigin(visit);
    }
    site.count(visit, best);
    if (site.entrance().is(best, visit)) {
      return local(visit, List.of(new Header(Header.MIRROR, best.headerValue())));
    }
    return new Outcome.Redirect(
        location, best.headerValue(), links.of(visit, best, location, others));
  }

  private Outcome proxy(Visit visit) {
    String via = visit.request().header("Via");
    if (via != null && via.contains(site.services().pseudonym)) {
      return local(visit, List.of());
    }
    return new Outcome.Proxy(new Failover(site, visit, local(visit, List.of())));
  }

  private Outcome fromOrigin(Visit visit) {
    if (site.isOriginGone()) {
      return Reply.UNAVAILABLE;
    }
    site.count(visit, null);
    return local(visit, List.of());
  }

  private Local local(Visit visit, List<Header> headers) {
    return new Local(headers, visit.regularFile(), site.notInOrigin());
  }
}
