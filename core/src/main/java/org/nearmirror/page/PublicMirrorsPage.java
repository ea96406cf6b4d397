package org.nearmirror.page;

import com.samskivert.mustache.Template;
import java.text.Collator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.nearmirror.map.DotMap;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Outcome;

/**
 * The public mirrors and their sponsors, for everybody. It has no private or disabled mirror, no
 * URL that only scans use, and nothing of health or traffic; so it is the same until a reload.
 */
final class PublicMirrorsPage implements Page {
  private static final Template TEMPLATE = Document.template("mirrors.html");

  private record Link(String scheme, String url) {}

  private record Entry(Card card, String city, List<Link> links) {}

  private record Group(String country, String flag, List<Entry> mirrors) {}

  private final Outcome.Reply reply;

  PublicMirrorsPage(List<Mirror> all, Land land) {
    Collator alphabet = Collator.getInstance(Locale.ENGLISH);
    List<Mirror> shown =
        all.stream()
            .filter(
                mirror -> mirror.takesClients() && !mirror.isPrivate() && !links(mirror).isEmpty())
            .sorted(Comparator.comparing(mirror -> Card.of(mirror).title(), alphabet))
            .toList();
    Map<String, Group> groups =
        new TreeMap<>(Comparator.comparing(String::isEmpty).thenComparing(alphabet));
    DotMap map = land.whole();
    for (Mirror mirror : shown) {
      Country country = mirror.country();
      Card card = Card.of(mirror);
      groups
          .computeIfAbsent(
              country == null ? "" : country.englishName(),
              name -> new Group(name, card.flag(), new ArrayList<>()))
          .mirrors
          .add(new Entry(card, mirror.city(), links(mirror)));
      map.pin(
          mirror.location(),
          DotMap.Mark.MIRROR,
          mirror.city().isEmpty() ? card.title() : mirror.city(),
          DotMap.NOBODY);
    }
    long countries =
        shown.stream().map(Mirror::country).filter(Objects::nonNull).distinct().count();
    boolean located = shown.stream().anyMatch(mirror -> mirror.location() != null);
    reply =
        Document.html(
                TEMPLATE,
                Map.of(
                    "count",
                    shown.size() + (shown.size() == 1 ? " mirror" : " mirrors"),
                    "countries",
                    countries > 1 ? Long.toString(countries) : "",
                    "hasCountries",
                    countries > 0,
                    "map",
                    located && !land.isEmpty()
                        ? map.html("Where the mirrors are", owner -> "")
                        : "",
                    "groups",
                    List.copyOf(groups.values())))
            .reply();
  }

  private static List<Link> links(Mirror mirror) {
    return mirror.webBases().stream()
        .map(base -> new Link(base.startsWith("https:") ? "HTTPS" : "HTTP", base))
        .toList();
  }

  @Override
  public Outcome answer(Visit visit) {
    return reply;
  }
}
