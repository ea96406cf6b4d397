package org.nearmirror.page;

import com.samskivert.mustache.Template;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.map.DotMap;
import org.nearmirror.map.Frame;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.request.Client;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Visit;
import org.nearmirror.serve.Outcome;
import org.nearmirror.serve.Site;
import org.nearmirror.stats.Readably;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.Ranking;

/** Answers "why this mirror?": one client's mirrors for one file, and why others are left out. */
final class MirrorListPage extends FilePage {
  private static final Template TEMPLATE = Document.template("mirrorlist.html");

  /** So many of the best are in the map's frame, with a line from the client. */
  private static final int MAPPED = 4;

  private final Land land;

  MirrorListPage(Site site, Land land) {
    super(site);
    this.land = land;
  }

  @Override
  public @Nullable Outcome answer(Visit asked) {
    String from = asked.query().get("fromip");
    Visit visit = asked;
    if (from != null) {
      Address address = Address.tryParseEndpoint(from.replace('+', ' ').strip());
      if (address == null) {
        return Outcome.Reply.error(
            400, "fromip is not an IP address; write it like 192.0.2.1 or 2001:db8::1.");
      }
      Client other =
          new Client(address.unwrapped(), asked.client().secure(), asked.client().proxied());
      visit = asked.from(other, site.mirrors().ranking(other));
    }
    // Drawing the map is too slow for the server's selector thread.
    return site.origin() == null ? later(visit) : super.answer(visit);
  }

  @Override
  boolean showsDeparted(Visit visit) {
    return site.presence().mayHaveDeparted(visit);
  }

  @Override
  Outcome.Reply reply(Visit visit) {
    boolean isOwn = visit.query().get("fromip") == null;
    List<Destination> best = site.mirrors().candidates(visit).next(Integer.MAX_VALUE);
    Lineup lineup = Lineup.of(site.mirrors(), visit, facts(visit), best, isOwn);
    return (Document.wantsJson(visit)
            ? Document.json(lineup.json())
            : Document.html(TEMPLATE, model(lineup, isOwn ? "you" : "this client")))
        .reply(Document.VARY);
  }

  private Map<String, Object> model(Lineup lineup, String who) {
    Visit visit = lineup.visit();
    Map<String, Object> model = new HashMap<>();
    model.put("path", "/" + visit.path().decoded());
    model.put("name", visit.path().name().isEmpty() ? model.get("path") : visit.path().name());
    OriginFile file = lineup.facts().file();
    if (file != null) {
      model.put("size", Readably.size(file.size()));
      model.put("exactSize", Readably.number(file.size()));
      model.put("modified", Readably.time(file.modified()));
    }
    if (lineup.facts().sha256() != null) {
      model.put("sha256", lineup.facts().sha256().hex());
    }
    Country country = lineup.whois().country();
    Location place = lineup.whois().location();
    model.put("who", who);
    model.put("address", Objects.toString(visit.client().address(), "an unknown address"));
    model.put("clientFlag", Card.flag(country));
    model.put("clientCountry", country == null ? "" : country.englishName());
    model.put("clientPlace", place == null ? "" : degrees(place));
    model.put("asn", Objects.toString(lineup.whois().asn(), ""));
    model.put("ownUrl", ownUrl(visit));
    List<Map<String, Object>> rows =
        lineup.listed().stream().map(entry -> row(lineup, entry)).toList();
    model.put("best", rows.stream().limit(1).toList());
    model.put("listed", rows);
    model.put(
        "excluded",
        lineup.excluded().stream()
            .sorted((a, b) -> Double.compare(lineup.kmTo(a.mirror()), lineup.kmTo(b.mirror())))
            .map(
                left ->
                    Map.of(
                        "card", Card.of(left.mirror()),
                        "km", km(lineup, left.mirror()),
                        "reason", left.reason()))
            .toList());
    model.put("map", map(lineup, who));
    return model;
  }

  private static Map<String, Object> row(Lineup lineup, Lineup.Entry entry) {
    Ranking.Tier tier = entry.tier();
    long equals =
        lineup.listed().stream().filter(other -> tier != null && tier.equals(other.tier())).count();
    return Map.of(
        "card", Card.of(entry.mirror()),
        "url", entry.destination().url(lineup.visit()),
        "km", km(lineup, entry.mirror()),
        "cost", tier == null ? "" : tier.cost() + " " + lineup.unit().label(),
        "why", why(entry, lineup.whois().country()),
        "equals", equals > 1 ? Long.toString(equals) : "");
  }

  private static String why(Lineup.Entry entry, @Nullable Country country) {
    Ranking.Tier tier = entry.tier();
    if (entry.mirror().isFallback()) {
      return "A fallback, for when no other mirror can serve";
    }
    if (country != null
        && entry.mirror().countries().contains(country)
        && (tier == null || tier.evidence() != Evidence.DECLARED)) {
      return "Serves clients in " + country.englishName() + " first";
    }
    if (tier == null) {
      return entry.mirror().isDefault()
          ? "Takes the clients whose place is not known"
          : "Not ranked for this network";
    }
    return switch (tier.evidence()) {
      case DECLARED -> "Serves this very network first";
      case MEASURED -> "Round trips were timed from this network";
      case NEARBY -> "Round trips were timed from networks nearby";
      case MESH -> "Estimated from round trips between the two regions";
      case DISTANCE -> "Estimated from the distance";
      case HOPS -> "Counted by the networks in between";
      case LISTED -> "Set by this site's operator";
    };
  }

  private static String km(Lineup lineup, Mirror mirror) {
    double km = lineup.kmTo(mirror);
    if (Double.isNaN(km)) {
      return "";
    }
    return km < 25 ? "under 25 km" : Readably.number(Math.round(km / 10) * 10) + " km";
  }

  private static String degrees(Location place) {
    return String.format(
        Locale.ROOT,
        "%.1f° %c, %.1f° %c",
        Math.abs(place.latitude()),
        place.latitude() < 0 ? 'S' : 'N',
        Math.abs(place.longitude()),
        place.longitude() < 0 ? 'W' : 'E');
  }

  /** Returns nothing where the client has no place. */
  private String map(Lineup lineup, String who) {
    Location client = lineup.whois().location();
    if (client == null) {
      return "";
    }
    List<Mirror> mirrors = lineup.listed().stream().map(Lineup.Entry::mirror).toList();
    List<Location> best =
        mirrors.stream().limit(MAPPED).map(Mirror::location).filter(Objects::nonNull).toList();
    DotMap map = land.in(Frame.around(Stream.concat(Stream.of(client), best.stream()).toList()));
    map.pin(client, DotMap.Mark.CLIENT, who, DotMap.NOBODY);
    for (int i = 0; i < mirrors.size(); i++) {
      map.pin(
          mirrors.get(i).location(),
          i == 0 ? DotMap.Mark.CHOSEN : i < MAPPED ? DotMap.Mark.MIRROR : DotMap.Mark.FAINT,
          (i + 1) + ". " + Card.of(mirrors.get(i)).title(),
          DotMap.NOBODY);
    }
    for (Lineup.Exclusion left : lineup.excluded()) {
      map.pin(
          left.mirror().location(),
          DotMap.Mark.TROUBLED,
          Card.of(left.mirror()).title(),
          DotMap.NOBODY);
    }
    best.forEach(mirror -> map.line(client, mirror));
    return map.html("The client and its best mirrors", owner -> "");
  }
}
