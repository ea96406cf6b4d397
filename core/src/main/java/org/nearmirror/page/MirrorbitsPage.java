package org.nearmirror.page;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.request.MirroredPath;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Outcome;
import org.nearmirror.serve.Site;

/**
 * Mirrorbits' JSON, for a request for a file that accepts JSON. Its readers join a mirror's base
 * and the file's path, so it lists only mirrors for which that works, or else this site.
 */
final class MirrorbitsPage extends FilePage {
  /** Only its id is shown. */
  private static final Mirror ORIGIN =
      new MirrorBuilder().set("id", "origin").set("url", "http://localhost/").build();

  MirrorbitsPage(Site site) {
    super(site);
  }

  @Override
  public @Nullable Outcome answer(Visit visit) {
    return Document.wantsJson(visit) && !visit.isFolder() ? super.answer(visit) : null;
  }

  @Override
  Outcome.Reply reply(Visit visit) {
    List<Destination> fit =
        site.mirrors().candidates(visit).next(MAX_LISTED).stream()
            .filter(destination -> destination.mirror().subtree().isEmpty())
            .toList();
    MirroredPath path = fit.isEmpty() ? visit.path() : fit.get(0).name(visit);
    List<Destination> best = fit.stream().filter(other -> other.name(visit).equals(path)).toList();
    FileFacts facts = facts(visit);
    Lineup lineup =
        Lineup.of(
            site.mirrors(), visit, new FileFacts(path, facts.file(), facts.sha256()), best, true);
    Map<String, Object> model = lineup.json();
    if (best.isEmpty()) {
      // No download is counted yet: that happens when the client comes for the file.
      String base = site.entrance().base(visit);
      model.put("MirrorList", List.of(lineup.json(ORIGIN, base)));
      model.put("Fallback", true);
    } else {
      site.count(visit, best.get(0));
    }
    return (visit.query().get("pretty") == null
            ? Document.compactJson(model)
            : Document.json(model))
        .reply(Document.VARY);
  }
}
