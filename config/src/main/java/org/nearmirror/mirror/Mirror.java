package org.nearmirror.mirror;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.address.Prefix;

/**
 * One entry of the mirror list. Made by {@link MirrorBuilder}, which checks every field.
 *
 * @param urls its base URLs as they were written; never empty
 * @param weight its share among equally close mirrors; 0 takes no clients
 * @param maxShare the most that it takes of all traffic; 1 is no limit
 * @param networks prefixes whose clients it serves first
 * @param networkAsns ASes whose clients it serves first
 * @param isPrivate whether it serves only those networks
 * @param isDefault whether it takes clients that the table does not know
 * @param ipv6 whether it serves IPv6, if the list says so outright
 * @param include patterns of the paths that it carries; none means all
 * @param exclude patterns of the paths that it lacks
 * @param name its name for pages; like the sponsor, the sponsor's URL and the city, empty if none
 * @param sponsorUrl an HTTP or HTTPS URL
 * @param country where it stands
 * @param countries whose clients it serves first, after its networks
 * @param onlyCountries if there are any, it serves no client from elsewhere
 * @param excludeCountries whose clients it never serves
 * @param isFallback whether it takes clients only while no other mirror can
 * @param probe false if the server cannot reach it, and is to take it as up and complete
 * @param subtree the one folder that it holds at its own root, like {@code a/b/}; empty for all
 * @param monthlyTraffic the most bytes that it serves in a month; 0 is no limit
 * @param reach the milliseconds by which it may be slower than a client's best mirror, and still
 *     share that client
 */
public record Mirror(
    String id,
    List<String> urls,
    List<Long> asns,
    List<Address> addresses,
    @Nullable Location location,
    int weight,
    double maxShare,
    List<Prefix> networks,
    List<Long> networkAsns,
    boolean isPrivate,
    boolean isDefault,
    boolean enabled,
    @Nullable Boolean ipv6,
    List<String> include,
    List<String> exclude,
    String name,
    String sponsor,
    String sponsorUrl,
    @Nullable Country country,
    String city,
    Countries countries,
    Countries onlyCountries,
    Countries excludeCountries,
    boolean isFallback,
    boolean probe,
    String subtree,
    long monthlyTraffic,
    int reach) {

  public static final int DEFAULT_WEIGHT = 100;

  /** Makes a mirror whose fields from {@code name} on have their defaults. */
  public Mirror(
      String id,
      List<String> urls,
      List<Long> asns,
      List<Address> addresses,
      @Nullable Location location,
      int weight,
      double maxShare,
      List<Prefix> networks,
      List<Long> networkAsns,
      boolean isPrivate,
      boolean isDefault,
      boolean enabled,
      @Nullable Boolean ipv6,
      List<String> include,
      List<String> exclude) {
    this(
        id,
        urls,
        asns,
        addresses,
        location,
        weight,
        maxShare,
        networks,
        networkAsns,
        isPrivate,
        isDefault,
        enabled,
        ipv6,
        include,
        exclude,
        "",
        "",
        "",
        null,
        "",
        Countries.NONE,
        Countries.NONE,
        Countries.NONE,
        false,
        true,
        "",
        0,
        0);
  }

  /** Whether its rules let it serve a client of this country, which is null if unknown. */
  public boolean admits(@Nullable Country client) {
    return (onlyCountries.isEmpty() || onlyCountries.contains(client))
        && !excludeCountries.contains(client);
  }

  /** Whether it has any of the three lists of countries, and so needs its clients' countries. */
  public boolean hasCountryRules() {
    return !countries.isEmpty() || !onlyCountries.isEmpty() || !excludeCountries.isEmpty();
  }

  /** Whether it is enabled and has any weight. */
  public boolean takesClients() {
    return enabled && weight > 0;
  }

  /** Returns its first URL. */
  public String url() {
    return urls.get(0);
  }

  /** Returns its first URL, ending in one slash. */
  public String base() {
    return withOneSlash(url());
  }

  /** Returns its first URL of that scheme, ending in one slash, or null if it has none. */
  public @Nullable String base(String scheme) {
    for (String url : urls) {
      if (url.regionMatches(true, 0, scheme + "://", 0, scheme.length() + 3)) {
        return scheme + withOneSlash(url.substring(scheme.length()));
      }
    }
    return null;
  }

  /** Returns the bases that clients can be sent to: that for HTTPS, then that for HTTP. */
  public List<String> webBases() {
    return Stream.of("https", "http").flatMap(scheme -> Stream.ofNullable(base(scheme))).toList();
  }

  /** False if it says so, or if it lists addresses and all of them are IPv4. */
  public boolean mayServeIpv6() {
    return ipv6 != null
        ? ipv6
        : addresses.isEmpty() || !addresses.stream().allMatch(Address::isIpv4);
  }

  /**
   * Returns the fields that differ from their defaults, as {@link MirrorBuilder#set} takes them.
   */
  public Map<String, List<String>> fields() {
    Map<String, List<String>> fields = new LinkedHashMap<>();
    fields.put("id", List.of(id));
    fields.put("url", urls);
    fields.put("name", unless(name, ""));
    fields.put("sponsor", unless(sponsor, ""));
    fields.put("sponsor-url", unless(sponsorUrl, ""));
    fields.put("country", country == null ? List.of() : List.of(country.code()));
    fields.put("city", unless(city, ""));
    fields.put("asn", texts(asns));
    fields.put("addresses", texts(addresses));
    fields.put(
        "location",
        location == null ? List.of() : texts(List.of(location.latitude(), location.longitude())));
    fields.put("weight", unless(weight, DEFAULT_WEIGHT));
    fields.put("reach", reach == 0 ? List.of() : List.of(reach + "ms"));
    fields.put("max-share", unless(maxShare, 1.0));
    fields.put(
        "networks",
        Stream.concat(texts(networks).stream(), networkAsns.stream().map(asn -> "AS" + asn))
            .toList());
    fields.put("private", unless(isPrivate, false));
    fields.put("default", unless(isDefault, false));
    fields.put("enabled", unless(enabled, true));
    fields.put("ipv6", ipv6 == null ? List.of() : List.of(ipv6.toString()));
    fields.put("include", include);
    fields.put("exclude", exclude);
    fields.put("countries", countries.words());
    fields.put("only-countries", onlyCountries.words());
    fields.put("exclude-countries", excludeCountries.words());
    fields.put("fallback", unless(isFallback, false));
    fields.put("probe", unless(probe, true));
    fields.put("subtree", unless(subtree, ""));
    fields.put(
        "monthly-traffic",
        monthlyTraffic == 0 ? List.of() : List.of(FieldSyntax.traffic(monthlyTraffic)));
    fields.values().removeIf(List::isEmpty);
    return fields;
  }

  /** Returns a builder that starts from this mirror. */
  public MirrorBuilder toBuilder() {
    MirrorBuilder builder = new MirrorBuilder();
    fields().forEach(builder::set);
    return builder;
  }

  private static String withOneSlash(String url) {
    return url.replaceFirst("/*$", "/");
  }

  private static List<String> texts(List<?> values) {
    return values.stream().map(Object::toString).toList();
  }

  private static List<String> unless(Object value, Object usual) {
    return value.equals(usual) ? List.of() : List.of(value.toString());
  }
}
