package org.nearmirror.mirror;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.nearmirror.address.Address;
import org.nearmirror.file.CsvFile;
import org.nearmirror.file.HoconFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.file.Words;

/** Reads a mirror list in HOCON, CSV or hosts format, told apart by content. */
public final class MirrorList {
  /** The most mirrors in one list or table. */
  public static final int MAX_MIRRORS = 4_000;

  private static final Pattern HOCON =
      Pattern.compile("(?m)^[\\h{]*+(\"?[\\w.-]++\"?\\h*+(=|\\+=|\\{|:\\h*+\\[)|include\\h)");

  /** Lines of Debian's and Arch's lists, of mirrorbits show, of a list of URLs, YAML and XML. */
  private static final Pattern FOREIGN =
      Pattern.compile("(?m)^(Site:|#?Server =|HttpURL:|https?://|---$|servers:$|<[?!\\w])");

  private static final Pattern SPACES = Pattern.compile("[\\s\\h]+");
  private static final Pattern HOSTS_COMMENT = Pattern.compile("(^|\\s)#.*");

  private final Map<String, Mirror> mirrors = new LinkedHashMap<>();

  private MirrorList() {}

  /** Returns the mirrors in the order written, or throws {@link InputException}. */
  public static List<Mirror> read(Path file) {
    try (LineReader lines = LineReader.open(file)) {
      return parse(file, lines.rest(HoconFile.MAX_SIZE));
    }
  }

  /** As {@link #read}, for a file's text. */
  public static List<Mirror> parse(Path file, String text) {
    MirrorList list = new MirrorList();
    try {
      list.readAnyFormat(file, text);
    } catch (InputException e) {
      if (list.mirrors.isEmpty() && isForeign(text)) {
        throw e.withHint("A list from elsewhere must first go through table-tool mirrors import");
      }
      throw e;
    }
    if (list.mirrors.isEmpty()) {
      throw new InputException(
          file,
          "lists no mirror; add one, like mirrors = [{ id = fra, url = \"https://fra.example.org/\" }]");
    }
    return List.copyOf(list.mirrors.values());
  }

  private void readAnyFormat(Path file, String text) {
    if (hasColumn(text, "id") || hasColumn(text, "url")) {
      MirrorCsv.read(LineReader.of(file, text), this::add);
    } else if (HOCON.matcher(text).find()) {
      readHocon(file, HoconFile.parse(file, text, included -> {}));
    } else {
      readHosts(LineReader.of(file, text));
    }
  }

  private static boolean isForeign(String text) {
    return FOREIGN.matcher(text).find() || (hasColumn(text, "url") && !hasColumn(text, "id"));
  }

  private static boolean hasColumn(String text, String name) {
    return text.lines()
        .limit(100)
        .filter(line -> !line.startsWith("#") && !line.contains("=") && !line.contains(":"))
        .anyMatch(line -> CsvFile.isHeader(line, name));
  }

  private void add(Mirror mirror) {
    if (mirror.isPrivate() && mirror.networks().isEmpty() && mirror.networkAsns().isEmpty()) {
      throw new IllegalArgumentException(
          "mirror "
              + InputException.quote(mirror.id())
              + " is private and so would serve nobody; list its networks");
    }
    if (mirrors.putIfAbsent(mirror.id(), mirror) != null) {
      throw new IllegalArgumentException(
          "the id "
              + InputException.quote(mirror.id())
              + " is used twice; give each mirror its own");
    }
    if (mirrors.size() > MAX_MIRRORS) {
      throw new IllegalArgumentException("more than " + MAX_MIRRORS + " mirrors; shorten the list");
    }
  }

  private void readHocon(Path file, Config config) {
    ConfigValue entries = config.root().get("mirrors");
    if (entries == null) {
      for (Map.Entry<String, ConfigValue> other : config.root().entrySet()) {
        throw HoconFile.error(
            other.getValue(), Words.unknown("key", other.getKey(), List.of("mirrors")));
      }
      throw new InputException(file, "has no key \"mirrors\"; add mirrors = [ ... ]");
    }
    if (!(entries instanceof ConfigList list)) {
      throw HoconFile.error(
          entries, "mirrors is not a list; write mirrors = [ { id = ..., url = ... } ]");
    }
    for (ConfigValue entry : list) {
      if (!(entry instanceof ConfigObject fields)) {
        throw HoconFile.error(entry, "a mirror is not an object; write { id = ..., url = ... }");
      }
      try {
        add(apply(fields, new MirrorBuilder()).build());
      } catch (IllegalArgumentException e) {
        throw HoconFile.error(entry, String.valueOf(e.getMessage()));
      }
    }
  }

  /** Sets each field of a HOCON object; a bad one is an {@link InputException} at its line. */
  public static MirrorBuilder apply(ConfigObject fields, MirrorBuilder builder) {
    fields.forEach(
        (key, value) -> {
          try {
            builder.set(key, HoconFile.strings(value));
          } catch (IllegalArgumentException e) {
            throw HoconFile.error(value, String.valueOf(e.getMessage()));
          }
        });
    return builder;
  }

  /** Lines that share a label are one mirror with several addresses. Aliases are ignored. */
  private void readHosts(LineReader lines) {
    Map<String, List<String>> addresses = new HashMap<>();
    for (String line; (line = lines.next()) != null; ) {
      String[] words = SPACES.split(Words.trim(HOSTS_COMMENT.matcher(line).replaceFirst("")), -1);
      if (words[0].isEmpty()) {
        continue;
      }
      Address address = Address.tryParse(words[0]);
      if (address == null || words.length < 2) {
        throw lines.error(
            "expected \"address label\" but found "
                + InputException.quote(line)
                + "; write that, or CSV with the header id,url, or mirrors = [ ... ]");
      }
      try {
        String id = Words.text(words[1]);
        if (!mirrors.containsKey(id)) {
          add(MirrorBuilder.labelled(id).build());
        }
        addresses.computeIfAbsent(id, first -> new ArrayList<>()).add(address.toString());
      } catch (IllegalArgumentException e) {
        throw lines.error(String.valueOf(e.getMessage()));
      }
    }
    addresses.forEach(
        (id, all) ->
            mirrors.computeIfPresent(
                id, (same, mirror) -> mirror.toBuilder().set("addresses", all).build()));
  }
}
