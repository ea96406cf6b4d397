package org.nearmirror.input.listing;

import java.io.IOException;
import java.util.function.Consumer;
import org.apache.hc.core5.http.HttpResponse;
import org.nearmirror.request.UrlText;
import org.nearmirror.transport.MirrorClient;

/**
 * Lists folders by the index pages that a web server makes of them.
 *
 * @param base the mirror's URL, with a final slash
 */
public record IndexListing(MirrorClient client, String base, Pace pace) implements FolderLister {
  @Override
  public boolean list(String folder, int maxBytes, Consumer<Listed> entries) throws IOException {
    try (HttpBody page = HttpBody.get(client, base + UrlText.encodePath(folder), pace, maxBytes)) {
      if (page.head().getCode() != 200) {
        return false;
      }
      // A stored page may be a copy or out of date, so its sizes, times and gaps prove nothing.
      boolean isStored = isStored(page.head());
      IndexPage.parse(
          page.stream(), page.url(), entry -> entries.accept(isStored ? bare(entry) : entry));
      return !isStored;
    }
  }

  private static boolean isStored(HttpResponse head) {
    return head.containsHeader("ETag") || head.containsHeader("Last-Modified");
  }

  private static Listed bare(Listed entry) {
    return new Listed(entry.path(), entry.kind(), Listed.UNKNOWN, 0, Listed.UNKNOWN, "", true);
  }
}
