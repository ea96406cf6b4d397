package org.nearmirror.page;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Outcome;
import org.nearmirror.serve.Outcome.Reply;
import org.nearmirror.serve.Site;

/**
 * Base URLs, one a line and best first, for apt's {@code mirror://} and dnf's {@code mirrorlist=}.
 */
final class BaseListPage extends FilePage {
  private final FolderSamples samples;

  BaseListPage(Site site) {
    super(site);
    samples = new FolderSamples(site);
  }

  @Override
  public @Nullable Outcome answer(Visit visit) {
    return visit.path().name().isEmpty() ? super.answer(visit) : null;
  }

  @Override
  Reply reply(Visit visit) {
    String agent = visit.request().header("User-Agent");
    Visit folder = visit.with(Visit.Purpose.WHOLE_FOLDER);
    List<Destination> best =
        site.mirrors().candidates(folder).next(Integer.MAX_VALUE).stream()
            .filter(samples.lacking(folder).negate())
            .limit(MAX_LISTED)
            .toList();
    List<String> lines = urls(folder, best);
    if (lines.isEmpty()) {
      lines = List.of(ownUrl(visit));
    } else if (agent != null && agent.contains("APT-HTTP")) {
      lines = forApt(lines, site.origin() == null ? null : ownUrl(visit));
    }
    return Reply.text(200, String.join("\n", lines) + "\n", Document.VARY);
  }

  /**
   * apt shuffles a plain list, so it gets priorities, which dnf could not read. With an origin, apt
   * is told to take indexes from there, and anything else that no mirror has.
   */
  private static List<String> forApt(List<String> urls, @Nullable String origin) {
    List<String> lines = new ArrayList<>();
    if (origin != null) {
      lines.add(origin + "\tpriority:1\ttype:index");
    }
    for (String url : urls) {
      lines.add(url + "\tpriority:" + (lines.size() + 1));
    }
    if (origin != null) {
      lines.add(origin);
    }
    return lines;
  }
}
