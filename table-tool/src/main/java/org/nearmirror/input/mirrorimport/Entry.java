package org.nearmirror.input.mirrorimport;

import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;
import org.nearmirror.file.Words;
import org.nearmirror.mirror.Countries;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorBuilder;

/**
 * One mirror of a foreign list while it is read. A bad value that bears on whom the mirror serves
 * is an {@link IllegalArgumentException}, and costs the entry. One that only describes it is
 * dropped, with a remark.
 */
final class Entry {
  private static final Pattern URL = Pattern.compile("(?is)(https?|ftp|rsync)://.*");
  private static final Pattern RSYNC_MODULE = Pattern.compile("^([\\w.-]++)::");
  private static final Pattern BETWEEN_VALUES = Pattern.compile("[\\s\\h,;|]+");
  private static final List<String> SCHEMES = List.of("https", "http", "rsync", "ftp");
  private static final int MAX_VALUES = 20_000;
  private static final int MAX_URLS = 100;

  record Remark(String reason, String detail) {}

  private final MirrorBuilder builder = new MirrorBuilder();
  private final List<String> urls = new ArrayList<>();
  private final List<Remark> remarks = new ArrayList<>();
  private @Nullable Countries only;
  private int urlsGiven;
  private boolean sharesCountries;
  private String id = "";
  private String site = "";
  private String omission = "";

  static boolean isUrl(String text) {
    return URL.matcher(text).matches();
  }

  static boolean lacksScheme(String text) {
    return text.matches("[\\w-]++\\.[\\w.-]++(:\\d++)?(/.*)?");
  }

  static String scheme(String url) {
    return url.substring(0, url.indexOf(':')).toLowerCase(Locale.ROOT);
  }

  static boolean isWeb(String url) {
    return scheme(url).startsWith("http");
  }

  /** Returns the host of a valid URL, with its port. */
  static String authority(String url) {
    return URI.create(url).getRawAuthority().toLowerCase(Locale.ROOT);
  }

  /** Puts HTTPS first and rsync and FTP last: clients are sent to the first URL. */
  static List<String> inOrder(Collection<String> urls) {
    return urls.stream()
        .distinct()
        .sorted(Comparator.comparing(url -> SCHEMES.indexOf(scheme(url))))
        .toList();
  }

  /** Splits texts that may each hold several values. */
  static List<String> values(List<String> texts) {
    List<String> values =
        texts.stream()
            .flatMap(BETWEEN_VALUES::splitAsStream)
            .filter(value -> !value.isEmpty())
            .limit(MAX_VALUES + 1)
            .toList();
    if (values.size() > MAX_VALUES) {
      throw new IllegalArgumentException("a field has more than " + MAX_VALUES + " values");
    }
    return values;
  }

  /** Names it. With no id, its host name is used. */
  Entry id(String name) {
    id = name;
    return this;
  }

  /** Adds a URL, cut before the first folder that holds a variable such as {@code $repo}. */
  Entry url(String written) {
    if (++urlsGiven > MAX_URLS) {
      throw new IllegalArgumentException(
          "it has more than " + MAX_URLS + " URLs; give each mirror an entry of its own");
    }
    String url = RSYNC_MODULE.matcher(written).replaceFirst("rsync://$1/");
    if (isUrl(url)) {
      int variable = url.indexOf('$');
      url = variable < 0 ? url : url.substring(0, url.lastIndexOf('/', variable) + 1);
      url = url.endsWith("/") ? url : url + "/";
      if (isWeb(url) || describe("url", url)) {
        urls.add(url);
      }
    } else if (!url.isEmpty()) {
      remark("one of its URLs is not HTTP, HTTPS, rsync or FTP", InputException.quote(url));
    }
    return this;
  }

  /** Adds a URL where one without a scheme stands for both HTTPS and HTTP. */
  Entry webUrl(String url) {
    return url.isEmpty() || url.contains("://")
        ? url(url)
        : url("https://" + url).url("http://" + url);
  }

  /** Names the operator, whose rsync or FTP server may be on another host than its web server. */
  Entry site(String name) {
    site = name;
    return this;
  }

  /** Sets a field, unless there is no value. */
  Entry set(String key, List<String> values) {
    if (!values.isEmpty()) {
      builder.set(key, values);
    }
    return this;
  }

  Entry set(String key, Object value) {
    return set(key, value.toString().isEmpty() ? List.of() : List.of(value.toString()));
  }

  /** Sets a field that the mirror can do without, and returns whether the value was good. */
  boolean describe(String key, String value) {
    try {
      String line = value.replaceAll("\\s+", " ");
      set(key, key.equals("sponsor-url") && lacksScheme(line) ? "http://" + line : line);
      return true;
    } catch (IllegalArgumentException e) {
      remark("a bad value was dropped", String.valueOf(e.getMessage()));
      return false;
    }
  }

  /** Sets its place. Two zeros are how many lists write a place that they do not know. */
  Entry location(String latitude, String longitude) {
    boolean isUnknown = isZero(latitude) && isZero(longitude);
    return isUnknown ? this : set("location", List.of(latitude, longitude));
  }

  static boolean isZero(String number) {
    return number.isEmpty() || Words.number(number) == 0;
  }

  /** Returns those of the codes that are countries; the others are dropped, with a remark. */
  List<String> countries(String codes) {
    List<String> known = new ArrayList<>();
    for (String code : values(List.of(codes))) {
      if (Country.tryParse(code) == null) {
        remark("a bad value was dropped", InputException.quote(code) + " is not a country");
      } else {
        known.add(code);
      }
    }
    return known;
  }

  /** Takes on countries besides its own, the first, and shares each with the mirrors there. */
  void share(List<String> countries) {
    sharesCountries = true;
    set("countries", countries.size() > 1 ? countries : List.of());
  }

  boolean sharesCountries() {
    return sharesCountries;
  }

  static String continent(String code) {
    String name = Countries.continentNamed(code);
    if (name == null) {
      throw new IllegalArgumentException(
          "a rule names the continent " + InputException.quote(code) + ", which is none");
    }
    return name;
  }

  /** Limits it to these countries and continents, within any earlier limit. */
  void limitTo(List<String> names) {
    Countries limit = Countries.parse(names);
    Countries earlier = only;
    only =
        earlier == null
            ? limit
            : Countries.parse(
                Country.all().stream()
                    .filter(country -> earlier.contains(country) && limit.contains(country))
                    .map(Country::code)
                    .toList());
    set("only-countries", only.words());
  }

  /** Notes something that was not carried over as it stood. */
  void remark(String reason, String detail) {
    remarks.add(new Remark(reason, detail));
  }

  /** Marks it as not to be imported. */
  void leaveOut(String reason) {
    omission = reason;
  }

  /** Returns why it is left out, or nothing. */
  String omission() {
    return omission;
  }

  List<Remark> remarks() {
    return remarks;
  }

  List<String> urls() {
    return inOrder(urls);
  }

  String site() {
    return site;
  }

  boolean isNamed() {
    return !id.isEmpty();
  }

  /** Returns what messages call it; nothing if it has neither an id nor a URL. */
  String name() {
    return isNamed() || urls.isEmpty()
        ? id
        : urls().get(0).replaceFirst("(?s)^\\w+://(?:[^/]*@)?([^/]*).*", "$1");
  }

  Mirror build() {
    if (only != null && only.isEmpty()) {
      set("enabled", false).remark("limited to no country at all, and so disabled", "");
    }
    builder.set("url", urls());
    String host = authority(builder.set("id", "-").build().url());
    return builder
        .set("id", isNamed() ? id : host.replace(':', '-').replaceAll("[\\[\\]]", ""))
        .build();
  }
}
