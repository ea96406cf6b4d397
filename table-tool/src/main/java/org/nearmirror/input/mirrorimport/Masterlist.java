package org.nearmirror.input.mirrorimport;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.nearmirror.file.LineReader;
import org.nearmirror.file.Words;

/** Debian's Mirrors.masterlist: a stanza of {@code Field: value} lines for each site. */
final class Masterlist {
  private static final Pattern SITE = Pattern.compile("(?im)^\\h*+Site\\h*+:\\h*+\\S");
  private static final Pattern TREE = Pattern.compile("(?im)^\\h*+\\w++-(https?|ftp|rsync)\\h*+:");
  private static final Pattern FIELD = Pattern.compile("([\\w-]++)\\h*+:(.*)");
  private static final Pattern ARCHITECTURE =
      Pattern.compile("(?!all$|any$|source$)[a-z0-9-]{1,30}");
  private static final int MAX_ARCHITECTURES = 32;

  private record Site(long line, Map<String, String> fields) {
    String get(String field) {
      return fields.getOrDefault(field.toLowerCase(Locale.ROOT), "");
    }

    List<String> architectures(String tree) {
      return List.of(get(tree + "-architecture").toLowerCase(Locale.ROOT).split("[\\s,]+"));
    }

    /** A site names what it has, or with "!" what it lacks; one that names nothing has all. */
    Predicate<String> lacks(String tree) {
      List<String> named = architectures(tree);
      boolean namesWhatItHas =
          !named.contains("any") && named.stream().anyMatch(ARCHITECTURE.asMatchPredicate());
      return name -> named.contains("!" + name) || (namesWhatItHas && !named.contains(name));
    }
  }

  private Masterlist() {}

  static boolean isMasterlist(String text) {
    return SITE.matcher(text).find() && TREE.matcher(text).find();
  }

  /** Imports the sites that carry one tree: Archive, CDImage, Ports, Old or Security. */
  static void read(LineReader lines, String tree, Entries entries) {
    List<Site> sites = sites(lines);
    List<String> architectures = usualArchitectures(sites, tree);
    for (Site site : sites) {
      entries.add(lines.source(), site.line(), entry -> read(site, tree, architectures, entry));
    }
  }

  private static void read(Site site, String tree, List<String> architectures, Entry entry) {
    for (String scheme : List.of("https", "http", "rsync", "ftp")) {
      String path = site.get(tree + "-" + scheme);
      if (!path.isEmpty()) {
        entry.url(scheme + "://" + site.get("Site") + (path.startsWith("/") ? "" : "/") + path);
      }
    }
    if (entry.urls().stream().noneMatch(Entry::isWeb)) {
      entry.id(site.get("Site")).leaveOut("no " + tree + "-http field (--tree picks another tree)");
      return;
    }
    List<String> exclude =
        architectures.stream()
            .filter(site.lacks(tree))
            .flatMap(name -> pathsOf(tree, name))
            .toList();
    if (!exclude.isEmpty()) {
      entry
          .set("exclude", exclude)
          .remark("lacks some architectures, whose paths are under exclude", "");
    }
    entry.set("ipv6", Words.key(site.get("IPv6")).replace("only", "yes"));
    CommonFields.town(site.get("Location"), entry);
    String country = site.get("Country").split(" ", 2)[0];
    entry.describe("country", country);
    String[] sponsor = site.get("Sponsor").split("(^|\\h)(?=https?://)", -1);
    entry.describe("sponsor", sponsor[0].contains("://") ? "" : sponsor[0]);
    entry.describe("sponsor-url", sponsor.length > 1 ? sponsor[1].split("\\h", 2)[0] : "");
    String restriction = Words.key(site.get("Restricted-To"));
    if (restriction.endsWith("country")) {
      entry.limitTo(List.of(country));
    } else {
      entry.set("private", !restriction.isEmpty());
    }
  }

  /** Leaves out those that few sites name: they were retired, and their files are gone. */
  private static List<String> usualArchitectures(List<Site> sites, String tree) {
    Map<String, Long> counts =
        sites.stream()
            .flatMap(site -> site.architectures(tree).stream())
            .filter(ARCHITECTURE.asMatchPredicate())
            .collect(Collectors.groupingBy(name -> name, Collectors.counting()));
    long most = counts.values().stream().max(Long::compare).orElse(0L);
    return counts.entrySet().stream()
        .filter(count -> 4 * count.getValue() >= most)
        .map(Map.Entry::getKey)
        .sorted()
        .limit(MAX_ARCHITECTURES)
        .toList();
  }

  /** Returns patterns for an architecture's images, or for its packages and their indexes. */
  private static Stream<String> pathsOf(String tree, String architecture) {
    return tree.equalsIgnoreCase("CDImage")
        ? Stream.of(architecture + "/")
        : Stream.of(
            "*_" + architecture + ".*deb",
            "dists/**/*-" + architecture,
            "dists/**/*-" + architecture + ".*");
  }

  private static List<Site> sites(LineReader lines) {
    List<Site> sites = new ArrayList<>();
    Map<String, String> fields = new HashMap<>();
    for (String line; (line = lines.next()) != null; ) {
      Matcher field = FIELD.matcher(Words.trim(line));
      if (field.matches()) {
        String name = Words.key(field.group(1));
        if (name.equals("site")) {
          fields = new HashMap<>();
          sites.add(new Site(lines.lineNumber(), fields));
        }
        fields.putIfAbsent(name, Words.trim(field.group(2)));
      }
    }
    return sites;
  }
}
