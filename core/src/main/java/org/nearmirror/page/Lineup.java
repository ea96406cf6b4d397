package org.nearmirror.page;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Mirrors;
import org.nearmirror.select.Visit;
import org.nearmirror.table.CostUnit;
import org.nearmirror.table.Ranking;
import org.nearmirror.table.Whois;

/** One client's mirrors for one file, best first, and those that are left out. */
record Lineup(
    Visit visit,
    FileFacts facts,
    Whois whois,
    CostUnit unit,
    List<Entry> listed,
    List<Exclusion> excluded) {

  /**
   * A mirror that could serve.
   *
   * @param tier null if it is not in the client's ranking
   */
  record Entry(Destination destination, Ranking.@Nullable Tier tier) {
    Mirror mirror() {
      return destination.mirror();
    }
  }

  record Exclusion(Mirror mirror, String reason) {}

  /** Takes whether private mirrors that serve this client may be named. */
  static Lineup of(
      Mirrors mirrors, Visit visit, FileFacts facts, List<Destination> best, boolean showsPrivate) {
    List<Ranking.Tier> tiers = mirrors.table().ranking(visit.ranking()).tiers();
    List<Entry> listed = new ArrayList<>();
    for (Destination destination : best) {
      if (showsPrivate || !destination.mirror().isPrivate()) {
        listed.add(
            new Entry(
                destination,
                tiers.stream()
                    .filter(tier -> tier.mirrors().contains(destination.index()))
                    .findFirst()
                    .orElse(null)));
      }
    }
    List<Exclusion> excluded = new ArrayList<>();
    for (int index = 0; index < mirrors.list().size(); index++) {
      Mirror mirror = mirrors.list().get(index);
      String reason = mirrors.exclusion(index, visit);
      if (reason != null
          && (!mirror.isPrivate()
              || (showsPrivate && visit.isDeclaredBy(index, mirrors.table())))) {
        excluded.add(new Exclusion(mirror, reason));
      }
    }
    Address address = visit.client().address();
    Whois whois = address == null ? new Whois(null, null, null) : mirrors.table().whois(address);
    return new Lineup(visit, facts, whois, mirrors.table().unit(), listed, excluded);
  }

  /** Returns NaN unless the places of both the mirror and the client are known. */
  double kmTo(Mirror mirror) {
    Location client = whois.location();
    return client == null || mirror.location() == null
        ? Double.NaN
        : client.kmTo(mirror.location());
  }

  /** Uses Mirrorbits' field names where it has any. As there, 0 stands for an unknown number. */
  Map<String, Object> json() {
    Map<String, Object> model = new LinkedHashMap<>();
    model.put("FileInfo", fileInfo());
    model.put("IP", Objects.toString(visit.client().address(), ""));
    model.put("ClientInfo", clientInfo());
    model.put("CostUnit", unit.label());
    model.put("MirrorList", listed.stream().map(this::json).toList());
    model.put("ExcludedList", excluded.stream().map(this::json).toList());
    return model;
  }

  private Map<String, Object> fileInfo() {
    Map<String, Object> info = new LinkedHashMap<>();
    info.put("Path", "/" + facts.path().decoded());
    if (facts.file() != null) {
      info.put("Size", facts.file().size());
      info.put("ModTime", facts.file().modified().toString());
    }
    if (facts.sha256() != null) {
      info.put("Sha256", facts.sha256().hex());
      info.put("Sha1", facts.sha256().sha1Hex());
      info.put("Md5", facts.sha256().md5Hex());
    }
    return info;
  }

  private Map<String, Object> clientInfo() {
    Country country = whois.country();
    Map<String, Object> info = new LinkedHashMap<>();
    info.put("CountryCode", country == null ? "" : country.code());
    putPlace(info, country, whois.location());
    info.put("ASNum", Objects.requireNonNullElse(whois.asn(), 0L));
    return info;
  }

  private Map<String, Object> json(Entry entry) {
    Map<String, Object> json = json(entry.mirror(), entry.destination.base());
    json.put("FileURL", entry.destination.url(visit));
    if (entry.tier == null) {
      json.put("Evidence", entry.mirror().isDefault() ? "default" : "none");
    } else {
      json.put("Evidence", entry.tier.evidence().label());
      json.put("Cost", entry.tier.cost());
    }
    return json;
  }

  private Map<String, Object> json(Exclusion exclusion) {
    // Its first URL may be one that is for scans alone.
    Map<String, Object> json =
        json(exclusion.mirror, exclusion.mirror.webBases().stream().findFirst().orElse(""));
    json.put("ExcludeReason", exclusion.reason);
    return json;
  }

  Map<String, Object> json(Mirror mirror, String base) {
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("Name", mirror.id());
    json.put("HttpURL", base);
    json.put("AbsoluteURL", base);
    json.put("SponsorName", mirror.sponsor());
    json.put("SponsorURL", mirror.sponsorUrl());
    json.put("CountryCodes", Objects.toString(mirror.country(), ""));
    putPlace(json, mirror.country(), mirror.location());
    json.put("Distance", Math.round(kmTo(mirror)));
    return json;
  }

  private static void putPlace(
      Map<String, Object> json, @Nullable Country country, @Nullable Location place) {
    json.put("ContinentCode", country == null ? "" : country.continent());
    json.put("Latitude", place == null ? 0 : Math.round(place.latitude() * 1e4) / 1e4);
    json.put("Longitude", place == null ? 0 : Math.round(place.longitude() * 1e4) / 1e4);
  }
}
