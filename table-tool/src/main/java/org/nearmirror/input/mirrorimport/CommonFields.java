package org.nearmirror.input.mirrorimport;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.nearmirror.file.InputException;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.MirrorBuilder;

/** Reads a row or a record of no known format by the names that people commonly give its fields. */
final class CommonFields {
  private static final Pattern URL_KEY =
      Pattern.compile(
          "(mirror|download|repo|repository|server)?(base)?S?(base)?(url|uri)s?(base)?S?|(mirror)?S(mirror|address|link)?"
              .replace("S", "(https?|ftp|rsync)"));

  /** Keys that may hold the URL, or else a name or an address. */
  private static final Pattern LOOSE_URL_KEY =
      Pattern.compile("(mirror|download|server|base)?(address|link|href|endpoint|location)?");

  /** Keys whose URLs are not a mirror's. */
  private static final Pattern PAGE_KEY =
      Pattern.compile(
          ".*(sponsor|home|logo|detail|operator|contact|maintainer|author|upstream|docs|licen[cs]e|status|check|gpg|metalink|mirrorlist).*");

  /** The keys that stand for a field, the most trusted first. Other fields go by our own name. */
  private static final Map<String, String> SPELLINGS =
      Map.of(
          "name", "name mirrorname displayname title mirror sitename",
          "sponsor", "sponsor sponsorname operator provider organisation organization org hostedby",
          "sponsor-url", "sponsorurl sponsorlink sponsorwebsite operatorurl",
          "city", "city town cityname citytown towncity",
          "country", "countrycode cc country countryname countryregion",
          "location", "location coordinates place",
          "latitude", "latitude lat",
          "longitude", "longitude lon lng long",
          "asn", "asn asnum asnumber",
          "exclude-countries", "excludecountries excludedcountries");

  private static final Pattern DEGREES =
      Pattern.compile("\\[?(-?\\d++(?:[.,]\\d++)?)(?:,?\\h++|[,;|]\\h*+)(-?\\d++(?:[.,]\\d++)?)]?");

  private CommonFields() {}

  static boolean isUrlKey(String key) {
    return URL_KEY.matcher(key).matches();
  }

  static boolean isPageKey(String key) {
    return PAGE_KEY.matcher(key).matches();
  }

  /** Whether a field of this name is read. */
  static boolean isKnown(String key) {
    return isUrlKey(key)
        || key.matches("identifier|ok|active|disabled|status|public|subnets")
        || Restrictions.isLimitingKey(key)
        || Stream.concat(MirrorBuilder.KEYS.stream(), SPELLINGS.keySet().stream())
            .anyMatch(field -> List.of(keys(field)).contains(key));
  }

  private static String[] keys(String field) {
    return SPELLINGS.getOrDefault(field, Node.key(field)).split(" ", 0);
  }

  /** Returns the URLs that a record gives as its mirror's own. */
  static List<String> urls(Node record) {
    List<String> urls = urls(record, URL_KEY);
    return urls.stream().anyMatch(Entry::isUrl)
        ? urls
        : urls(record, LOOSE_URL_KEY).stream().filter(Entry::isUrl).toList();
  }

  private static List<String> urls(Node record, Pattern keys) {
    List<String> texts = new ArrayList<>();
    for (Node field : record.fields().toList()) {
      if (!field.key().isEmpty() && keys.matcher(field.key()).matches()) {
        texts.add(field.text());
        field.fields().filter(part -> isUrlKey(part.key())).forEach(part -> texts.add(part.text()));
      }
    }
    // A column "HTTPS" may say yes or no.
    return texts.stream()
        .flatMap(text -> Stream.of(text.split("[\\s\\h,;|]+", 1_000)))
        .filter(text -> text.contains("/") || text.contains("::"))
        .toList();
  }

  /** Reads all but the id and the URLs. */
  static void read(Node record, Entry entry) {
    if (!record.flag("ok", true)) {
      entry.leaveOut("marked as not OK");
      return;
    }
    for (Node field : entry.urls().isEmpty() ? record.children() : List.<Node>of()) {
      if (isUrlKey(field.key()) && Entry.lacksScheme(field.text())) {
        throw new IllegalArgumentException(
            InputException.quote(field.text()) + " is no URL; write it with https:// in front");
      }
    }
    // In CRAN's list the host is the institution.
    if (record.has("maintainer") && !record.get("host").matches("\\S+\\.\\S+")) {
      entry.describe("sponsor", record.get("host"));
    }
    describe(record, entry, "name", "sponsor", "sponsor-url", "weight", "reach");
    place(record, entry);
    Stream.of("geolocation", "location", "geo")
        .flatMap(key -> record.all(key).stream())
        .forEach(nested -> place(nested, entry));
    entry.set("asn", asNumbers(record.texts(keys("asn"))));
    for (String field : List.of("addresses", "include", "exclude")) {
      entry.set(
          field,
          Entry.values(record.texts(field)).stream().filter(value -> !Entry.isUrl(value)).toList());
    }
    for (String field :
        List.of(
            "countries",
            "only-countries",
            "exclude-countries",
            "max-share",
            "subtree",
            "monthly-traffic")) {
      entry.set(field, record.texts(keys(field)));
    }
    entry.set("default", record.flag("default", false));
    entry.set("fallback", record.flag("fallback", false));
    entry.set("probe", record.flag("probe", true));
    entry.set(
        "enabled",
        record.flag("enabled", true)
            && record.flag("active", true)
            && !record.flag("disabled", false)
            && !record.get("status").matches("(?i)disabled|inactive|retired"));
    // Some lists give the address in this field.
    if (record.get("ipv6").matches("[^:.]+")) {
      entry.describe("ipv6", record.get("ipv6"));
    }
    Restrictions.read(record, entry);
  }

  private static void describe(Node record, Entry entry, String... fields) {
    for (String field : fields) {
      String value = record.texts(keys(field)).stream().findFirst().orElse("");
      entry.describe(field, Entry.isUrl(value) && !field.endsWith("url") ? "" : value);
    }
  }

  private static void place(Node record, Entry entry) {
    String location = String.join(" ", record.texts(keys("location")));
    Matcher degrees = DEGREES.matcher(location);
    if (degrees.matches()) {
      entry.location(degrees.group(1), degrees.group(2));
    } else {
      town(location, entry);
    }
    describe(record, entry, "city", "country");
    entry.location(record.get(keys("latitude")), record.get(keys("longitude")));
  }

  /** Reads a place as one text: "Lyon", "Lyon, France" or "France". */
  static void town(String text, Entry entry) {
    if (text.matches("(?s).*(://|\\d[.,]\\d).*")) {
      entry.remark("a bad value was dropped", InputException.quote(text) + " is no place");
      return;
    }
    int comma = text.lastIndexOf(',');
    String last = text.substring(comma + 1).strip();
    // After a town, CA and Georgia are as likely to be in the United States.
    boolean isDoubtful =
        last.length() <= 3
            ? !last.matches("UK|USA?")
            : comma >= 0 && last.equalsIgnoreCase("Georgia");
    boolean isCountry = !isDoubtful && Country.tryParse(last) != null;
    entry.describe("country", isCountry ? last : "");
    entry.describe("city", isCountry ? text.substring(0, Math.max(0, comma)) : text);
  }

  /** A spreadsheet's 64500.0 is no asdot number, and its 64,500 may or may not be two ASes. */
  private static List<String> asNumbers(List<String> cells) {
    for (String cell : cells) {
      if (cell.matches("\\d{1,3}([.,\\h]\\d{3}){1,3}")) {
        throw new IllegalArgumentException(
            "asn: "
                + InputException.quote(cell)
                + " may hold a thousands separator; write it like AS64500 or AS174 AS701");
      }
    }
    return Entry.values(
        cells.stream()
            .map(cell -> cell.replaceFirst("^(\\d+)[.,]0+$", "$1"))
            .filter(cell -> !cell.equals("0"))
            .toList());
  }
}
