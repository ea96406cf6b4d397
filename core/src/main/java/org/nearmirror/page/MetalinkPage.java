package org.nearmirror.page;

import java.util.List;
import java.util.function.BiFunction;
import org.nearmirror.request.Accept;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Outcome.Reply;
import org.nearmirror.serve.Site;

/** A file's mirrors, size and hash, for a download manager. */
final class MetalinkPage extends FilePage {
  private static final List<String> TYPES = List.of(Metalink.TYPE_4, Metalink.TYPE_3);

  private final BiFunction<FileFacts, List<String>, Document> format;

  private MetalinkPage(Site site, BiFunction<FileFacts, List<String>, Document> format) {
    super(site);
    this.format = format;
  }

  static Page version4(Site site) {
    return new MetalinkPage(site, Metalink::version4);
  }

  static Page version3(Site site) {
    return new MetalinkPage(site, Metalink::version3);
  }

  /** Answers a request for the file itself whose Accept header prefers a Metalink to the file. */
  static Page byAccept(Site site) {
    return visit -> {
      String accept = visit.request().header("Accept");
      boolean wants4 = Accept.insistsOn(accept, Metalink.TYPE_4, TYPES);
      if (!(wants4 || Accept.insistsOn(accept, Metalink.TYPE_3, TYPES))
          || visit.isFolder()
          || site.presence().isOriginOnly(visit)) {
        return null;
      }
      return (wants4 ? version4(site) : version3(site)).answer(visit);
    };
  }

  @Override
  Reply reply(Visit visit) {
    if (visit.isFolder()) {
      return Reply.NOT_FOUND;
    }
    List<String> urls = urls(visit, site.mirrors().candidates(visit).next(MAX_LISTED));
    return format
        .apply(facts(visit), urls.isEmpty() ? List.of(ownUrl(visit)) : urls)
        .reply(Document.VARY);
  }
}
