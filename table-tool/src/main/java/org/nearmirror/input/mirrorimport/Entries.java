package org.nearmirror.input.mirrorimport;

import java.net.URI;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.nearmirror.address.Address;
import org.nearmirror.file.InputException;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.mirror.MirrorList;

/** What the readers have found: mirrors, entries that were left out, and remarks. */
final class Entries {
  /** A mirror may be listed once for each of its four schemes. */
  static final int MAX_ENTRIES = 4 * MirrorList.MAX_MIRRORS;

  /** The fields that keep a mirror from some clients or files. */
  private static final Set<String> LIMITS =
      Set.of("private", "only-countries", "exclude-countries", "include", "exclude", "subtree");

  /** The fields that do not make two entries with one URL different mirrors. */
  private static final Set<String> TRIVIA =
      Set.of("id", "url", "enabled", "weight", "reach", "name", "sponsor", "sponsor-url");

  /** An entry with only rsync or FTP URLs, which may belong to a mirror elsewhere in the list. */
  private record Stray(String place, Entry entry) {}

  private final Map<String, Mirror> mirrors = new LinkedHashMap<>();

  /** Ids by host and path, so that the HTTP and HTTPS forms of one tree are one mirror. */
  private final Map<String, String> trees = new HashMap<>();

  /** Ids by host and by {@link Entry#site}, alone and with the tree's last folder behind. */
  private final Map<String, List<String>> sites = new HashMap<>();

  /** Ids of those that {@link Entry#sharesCountries}. */
  private final Set<String> sharing = new HashSet<>();

  /** The last number that was put behind each id. */
  private final Map<String, Integer> numbers = new HashMap<>();

  private final List<Stray> strays = new ArrayList<>();
  private int seen;
  final Omissions leftOut = new Omissions();
  final Omissions remarks = new Omissions();

  /** What was passed over in a file as a whole. */
  final List<String> notes = new ArrayList<>();

  /** Adds the entry that {@code reader} fills in, or counts why it cannot be used. */
  void add(String source, long line, Consumer<Entry> reader) {
    String place = source + ":" + line;
    seen++;
    Entry entry = new Entry();
    try {
      reader.accept(entry);
      if (!entry.omission().isEmpty()) {
        leftOut.add(entry.omission(), place, entry.name(), "");
      } else if (entry.urls().isEmpty()) {
        leftOut.add("no HTTP or HTTPS URL", place, entry.name(), "");
      } else if (Entry.isWeb(entry.urls().get(0))) {
        add(place, entry);
      } else {
        strays.add(new Stray(place, entry));
      }
    } catch (IllegalArgumentException e) {
      leftOut.add("a bad value", place, entry.name(), String.valueOf(e.getMessage()));
    }
    checkSize(place);
  }

  private void add(String place, Entry entry) {
    Mirror mirror = entry.build();
    if (mirror.isPrivate() && mirror.networks().isEmpty() && mirror.networkAsns().isEmpty()) {
      leftOut.add(
          "private, but the list does not give its networks; add it by hand with them",
          place,
          entry.name(),
          "");
      return;
    }
    entry.remarks().forEach(note -> remarks.add(note.reason(), place, entry.name(), note.detail()));
    String host = Entry.authority(mirror.url());
    String tree = mirror.isFallback() + " " + host + URI.create(mirror.base()).getRawPath();
    Mirror known = mirrors.get(trees.get(tree));
    // Other redirectors list one server twice to give it two places, or two ASes to serve.
    if (known != null
        && (!entry.isNamed()
            || known.id().equals(mirror.id())
            || fieldsBut(TRIVIA, known).equals(fieldsBut(TRIVIA, mirror)))) {
      merge(place, known, mirror);
      return;
    }
    String id = addAsItIs(place, entry.isNamed() ? mirror : withTellingId(mirror));
    trees.putIfAbsent(tree, id);
    if (entry.sharesCountries()) {
      sharing.add(id);
    }
    Stream.of(hostName(mirror.url()), entry.site())
        .distinct()
        .flatMap(site -> Stream.of(site, site + folder(mirror.url())))
        .forEach(key -> sites.computeIfAbsent(key, first -> new ArrayList<>()).add(id));
  }

  /** Makes the id of the name, where the host is a bare address or is an earlier mirror's id. */
  private Mirror withTellingId(Mirror mirror) {
    String id =
        Normalizer.normalize(mirror.name(), Normalizer.Form.NFD)
            .toLowerCase(Locale.ROOT)
            .replaceAll("\\p{M}", "")
            .replaceAll("[^a-z0-9.]+", "-")
            .replaceAll("^-|-$", "");
    boolean hostTells =
        Address.tryParseEndpoint(Entry.authority(mirror.url())) == null
            && !mirrors.containsKey(mirror.id());
    return hostTells || id.isEmpty() ? mirror : mirror.toBuilder().set("id", id).build();
  }

  /** Counts a part of a file that could not be made an entry. */
  void skip(String reason, String place, String detail) {
    seen++;
    leftOut.add(reason, place, "", detail);
    checkSize(place);
  }

  /** Adds a mirror that is joined to no other, and returns its id. */
  String addAsItIs(String place, Mirror mirror) {
    String id = mirror.id();
    while (mirrors.containsKey(id)) {
      id = mirror.id() + "-" + numbers.merge(mirror.id(), 2, (last, first) -> last + 1);
    }
    if (!id.equals(mirror.id())) {
      remarks.add(
          "same name or host as an earlier mirror, so the id was numbered; check that both hold the same tree",
          place,
          id,
          "");
    }
    mirrors.put(id, mirror.toBuilder().set("id", id).build());
    checkSize(place);
    return id;
  }

  private void checkSize(String place) {
    if (isOverfull()) {
      throw new InputException(
          place,
          "more than "
              + MirrorList.MAX_MIRRORS
              + " mirrors or "
              + MAX_ENTRIES
              + " entries; shorten the list");
    }
  }

  private void merge(String place, Mirror known, Mirror again) {
    boolean isOnlyAgainOn = again.enabled() && !known.enabled();
    Mirror better = isOnlyAgainOn ? again : known;
    List<String> added =
        known.enabled() != again.enabled()
            ? List.of()
            : again.urls().stream().filter(url -> known.base(Entry.scheme(url)) == null).toList();
    if (added.isEmpty()) {
      leftOut.add("listed twice", place, again.id(), "");
    } else {
      remarks.add("joined to the same mirror's other scheme", place, again.id(), "");
    }
    MirrorBuilder builder = withUrls(better, added).toBuilder().set("id", known.id());
    // A limit holds whichever of the two had it.
    Mirror other = isOnlyAgainOn ? known : again;
    Map<String, List<String>> limits = other.fields();
    limits.keySet().retainAll(LIMITS);
    limits.keySet().removeAll(better.fields().keySet());
    limits.forEach(builder::set);
    if (limits.containsKey("private")) {
      builder
          .set("default", "false")
          .set("networks", other.fields().getOrDefault("networks", List.of()));
    }
    mirrors.put(known.id(), builder.build());
  }

  /** Gives each rsync or FTP URL that was listed alone to the mirror that it belongs to. */
  private void joinStrays() {
    Map<String, Long> rivals =
        strays.stream()
            .map(stray -> stray.entry.urls().get(0))
            .distinct()
            .collect(Collectors.groupingBy(Entries::server, Collectors.counting()));
    for (Stray stray : strays) {
      String url = stray.entry.urls().get(0);
      String site =
          sites.containsKey(hostName(url)) || stray.entry.site().isEmpty()
              ? hostName(url)
              : stray.entry.site();
      List<String> owners = sites.getOrDefault(site, List.of());
      // A wrong tree's listing would misinform scan, so where there is a choice the folder decides.
      if (owners.size() > 1 || rivals.getOrDefault(server(url), 0L) > 1) {
        owners = sites.getOrDefault(site + folder(url), List.of());
      }
      Mirror owner = owners.size() == 1 ? mirrors.get(owners.get(0)) : null;
      if (owner != null && owner.base(Entry.scheme(url)) == null) {
        mirrors.put(owner.id(), withUrls(owner, stray.entry.urls()));
      } else {
        leftOut.add("no HTTP or HTTPS URL", stray.place, stray.entry.name(), "");
      }
    }
    strays.clear();
  }

  private static Mirror withUrls(Mirror mirror, List<String> more) {
    List<String> urls = Stream.concat(mirror.urls().stream(), more.stream()).toList();
    return mirror.toBuilder().set("url", Entry.inOrder(urls)).build();
  }

  private static Map<String, List<String>> fieldsBut(Set<String> keys, Mirror mirror) {
    Map<String, List<String>> fields = mirror.fields();
    fields.keySet().removeAll(keys);
    return fields;
  }

  private static String hostName(String url) {
    return Entry.authority(url).replaceFirst(":\\d*$", "");
  }

  private static String server(String url) {
    return Entry.scheme(url) + " " + hostName(url);
  }

  private static String folder(String url) {
    return url.substring(url.lastIndexOf('/', url.length() - 2));
  }

  /**
   * Elsewhere a mirror that takes on a further country shares it with that country's own mirrors.
   * Here it would come before them, so they must name their country too.
   */
  private void shareCountries() {
    List<Mirror> open =
        mirrors.values().stream()
            .filter(
                mirror ->
                    sharing.contains(mirror.id()) && !mirror.isPrivate() && !mirror.isFallback())
            .toList();
    for (Mirror mirror : open) {
      if (mirror.countries().isEmpty()
          && open.stream().anyMatch(other -> other.countries().contains(mirror.country()))) {
        mirrors.put(
            mirror.id(),
            mirror.toBuilder().set("countries", Objects.toString(mirror.country())).build());
      }
    }
  }

  boolean isOverfull() {
    return mirrors.size() > MirrorList.MAX_MIRRORS || seen > MAX_ENTRIES;
  }

  /** Returns the mirrors, once all files have been read. */
  List<Mirror> mirrors() {
    joinStrays();
    shareCountries();
    return List.copyOf(mirrors.values());
  }
}
