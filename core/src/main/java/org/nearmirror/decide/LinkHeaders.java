package org.nearmirror.decide;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.nearmirror.config.Settings;
import org.nearmirror.mirror.Country;
import org.nearmirror.origin.Hashes;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.request.Header;
import org.nearmirror.select.Candidates;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;

/** The headers of RFC 6249 on a redirect: the best mirrors, and the file's hash. */
final class LinkHeaders {
  /** With a long path, fewer are sent: a proxy in front may take only 4 KiB of headers. */
  private static final int MAX_LENGTH = 3_000;

  private final Settings.Documents settings;
  private final Hashes hashes;

  /** What follows the URL in each link. */
  private final List<String> ends;

  LinkHeaders(Settings.Documents settings, Hashes hashes) {
    this.settings = settings;
    this.hashes = hashes;
    ends =
        IntStream.rangeClosed(1, settings.links())
            .mapToObj(pri -> ">; rel=duplicate; pri=" + pri)
            .toList();
  }

  /**
   * The first link repeats the redirect's own {@code location}, because wget2 goes to the link of
   * the lowest {@code pri} instead. The rest come from what is left of the candidates.
   */
  List<Header> of(Visit visit, Destination best, String location, Candidates others) {
    OriginFile file = visit.file();
    String digest = file != null && settings.digest() ? hashes.digestIfReady(file) : null;
    if (digest == null && settings.links() == 0) {
      return List.of();
    }
    List<Header> headers = new ArrayList<>(settings.links() + 1);
    int length = location.length();
    while (headers.size() < settings.links()) {
      Destination destination = headers.isEmpty() ? best : others.next();
      if (destination == null) {
        break;
      }
      String end = ends.get(headers.size());
      String link =
          headers.isEmpty()
              ? String.join("", "<", location, end, geo(destination))
              : String.join(
                  "",
                  "<",
                  destination.base(),
                  destination.belowBase(destination.name(visit)),
                  end,
                  geo(destination));
      length += link.length();
      if (length > MAX_LENGTH) {
        break;
      }
      headers.add(new Header("Link", link));
    }
    if (digest != null) {
      headers.add(new Header("Digest", digest));
    }
    return headers;
  }

  private String geo(Destination destination) {
    Country country = settings.mirrorbits() ? destination.mirror().country() : null;
    return country == null ? "" : "; geo=" + country.code().toLowerCase(Locale.ROOT);
  }
}
