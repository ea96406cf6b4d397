package org.nearmirror.config;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueFactory;
import com.typesafe.config.ConfigValueType;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.HoconFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.Words;
import org.nearmirror.mirror.MirrorBuilder;

/** The given keys over their defaults, read as typed values. A fault names its key and place. */
final class Keys {
  private static final String ROOT = "nearmirror";
  private static final String MIRRORS = "mirrors";
  private static final String PARAMETER = "init-param ";
  private static final List<String> LIVE_FIELDS =
      List.of(
          "enabled",
          "weight",
          "max-share",
          "default",
          "url",
          "ipv6",
          "include",
          "exclude",
          "subtree",
          "fallback",
          "probe",
          "countries",
          "only-countries",
          "exclude-countries",
          "monthly-traffic",
          "name",
          "sponsor",
          "sponsor-url");
  private static final Pattern BETWEEN_VALUES = Pattern.compile("[\\s,\\[\\]\"]+");
  private static final Duration LONGEST = Duration.ofDays(3650);

  /** Other libraries' reference.conf files are on the class path too; only ours is looked at. */
  private static final ConfigObject DEFAULTS =
      ConfigFactory.parseResources(Keys.class.getClassLoader(), "reference.conf").getObject(ROOT);

  private final SettingsSource source;
  private final Map<String, ConfigValue> defaults = new TreeMap<>();
  private final Map<String, ConfigValue> given = new TreeMap<>();
  private final Map<String, Map<String, List<String>>> mirrorChanges = new TreeMap<>();

  private Keys(SettingsSource source) {
    this.source = source;
    flatten("", DEFAULTS, defaults::put);
  }

  static Keys of(SettingsSource source, Consumer<Path> opened) {
    Keys keys = new Keys(source);
    Path file = source.file();
    if (file != null) {
      keys.addFile(HoconFile.read(file, opened).root());
    }
    source.parameters().forEach(keys::addParameter);
    return keys;
  }

  private static void flatten(
      String prefix, ConfigObject object, BiConsumer<String, ConfigValue> leaves) {
    new TreeMap<>(object)
        .forEach(
            (name, value) -> {
              if (value instanceof ConfigObject section && !(prefix + name).equals(MIRRORS)) {
                flatten(prefix + name + ".", section, leaves);
              } else {
                leaves.accept(prefix + name, value);
              }
            });
  }

  /** The file may be the site's own, so other top-level keys pass unless they are ours, astray. */
  private void addFile(ConfigObject top) {
    ConfigValue section = top.get(ROOT);
    new TreeMap<>(top)
        .forEach(
            (name, value) -> {
              if (DEFAULTS.containsKey(name)
                  && (section == null
                      || !(value instanceof ConfigObject || value instanceof ConfigList))) {
                throw HoconFile.error(
                    value,
                    InputException.quote(name)
                        + " is outside the section; move it inside nearmirror { }");
              }
            });
    if (section instanceof ConfigObject ours) {
      flatten("", ours, this::add);
    } else if (!top.isEmpty()) {
      String first = Collections.min(top.keySet());
      throw HoconFile.error(
          requireNonNull(top.get(first)),
          section == null
              ? Words.unknown("key", first, List.of(ROOT))
              : "expected a section; write nearmirror { }");
    }
  }

  private void addParameter(String name, String text) {
    String key = Words.trim(name).replaceFirst("^" + ROOT + "\\.", "");
    ConfigValue value = ConfigValueFactory.fromAnyRef(Words.trim(text), PARAMETER + key);
    int lastDot = key.lastIndexOf('.');
    if (key.startsWith(MIRRORS + ".") && lastDot > MIRRORS.length()) {
      changeMirror(key.substring(MIRRORS.length() + 1, lastDot), key.substring(lastDot + 1), value);
    } else {
      add(key, value);
    }
  }

  private void add(String key, ConfigValue value) {
    if (key.equals(MIRRORS)) {
      addMirrors(value);
    } else if (!defaults.containsKey(key)) {
      throw HoconFile.error(value, Words.unknown("key", key, defaults.keySet()));
    } else if (value.valueType() != ConfigValueType.NULL) {
      given.put(key, value);
    }
  }

  /** An id may hold dots, quoted or not, so a field's name is what follows the last one. */
  private void addMirrors(ConfigValue section) {
    String cure =
        "mirrors takes changes by id, like mirrors { fra.enabled = false }; the list itself goes to table-tool compile";
    if (!(section instanceof ConfigObject byId)) {
      throw HoconFile.error(section, cure);
    }
    flatten(
        ".",
        byId,
        (key, value) -> {
          int lastDot = key.lastIndexOf('.');
          if (lastDot == 0) {
            throw HoconFile.error(value, cure);
          }
          changeMirror(key.substring(1, lastDot), key.substring(lastDot + 1), value);
        });
  }

  private void changeMirror(String id, String field, ConfigValue value) {
    if (!LIVE_FIELDS.contains(field)) {
      throw HoconFile.error(
          value,
          MirrorBuilder.KEYS.contains(field)
              ? field + " cannot be changed live; change it in the mirror list and compile again"
              : Words.unknown("key", field, LIVE_FIELDS));
    }
    List<String> values = fieldValues(field, value);
    try {
      if (values.isEmpty() && field.equals("url")) {
        throw new IllegalArgumentException("url is empty; give one, or set enabled = false");
      }
      new MirrorBuilder().set(field, values);
    } catch (IllegalArgumentException e) {
      throw HoconFile.error(value, "mirror " + InputException.quote(id) + ": " + e.getMessage());
    }
    mirrorChanges.computeIfAbsent(id, unused -> new TreeMap<>()).put(field, values);
  }

  /** Countries are split by their own parser, since a name may have spaces. */
  private static List<String> fieldValues(String field, ConfigValue value) {
    Stream<String> texts = HoconFile.strings(value).stream();
    return switch (field) {
      case "name", "sponsor", "sponsor-url", "subtree", "monthly-traffic" ->
          texts.map(text -> text.replaceFirst("^\"([^\"]*)\"$", "$1")).toList();
      case "countries", "only-countries", "exclude-countries" ->
          texts.map(text -> text.replaceAll("[\\[\\]\"]", " ")).toList();
      default -> values(value);
    };
  }

  /** A list, or one string that holds several values, as an init-param must. */
  private static List<String> values(ConfigValue value) {
    List<String> strings = HoconFile.strings(value);
    return value instanceof ConfigList
        ? strings
        : strings.stream()
            .flatMap(BETWEEN_VALUES::splitAsStream)
            .filter(text -> !text.isEmpty())
            .toList();
  }

  Map<String, Map<String, List<String>>> mirrorChanges() {
    return Collections.unmodifiableMap(mirrorChanges);
  }

  boolean isGiven(String key) {
    return given.containsKey(key);
  }

  private ConfigValue value(String key) {
    return requireNonNull(given.getOrDefault(key, defaults.get(key)), key);
  }

  void check(String key, boolean holds, String fault) {
    if (!holds) {
      throw HoconFile.error(value(key), key + ": " + fault);
    }
  }

  <T> T required(String key, @Nullable T value) {
    if (value == null) {
      throw new InputException(
          source, key + " is not set; add it, like " + key + " = \"mirrors.nmt\"");
    }
    return value;
  }

  <T> T get(String key, Function<String, T> parser) {
    check(key, !(value(key) instanceof ConfigList), "expected one value; remove the [ ]");
    return parse(key, HoconFile.strings(value(key)).get(0), parser);
  }

  /** Returns null for a key that is not given, or is empty. */
  <T> @Nullable T optional(String key, Function<String, T> parser) {
    return isGiven(key) && !get(key, Words::trim).isEmpty() ? get(key, parser) : null;
  }

  <T> List<T> list(String key, Function<String, T> parser) {
    return values(value(key)).stream().map(text -> parse(key, text, parser)).toList();
  }

  private <T> T parse(String key, String text, Function<String, T> parser) {
    try {
      return parser.apply(Words.text(text));
    } catch (IllegalArgumentException e) {
      throw HoconFile.error(value(key), key + ": " + e.getMessage());
    }
  }

  @Nullable Path path(String key) {
    return optional(key, text -> resolve(value(key), text));
  }

  /** A default is beside the main file. */
  Path pathOrDefault(String key) {
    Path given = path(key);
    if (given != null) {
      return given;
    }
    String usual = HoconFile.strings(requireNonNull(defaults.get(key))).get(0);
    Path main = source.file();
    return main == null ? source.paths().apply(usual) : main.resolveSibling(usual);
  }

  private Path resolve(ConfigValue value, String path) {
    Path main = source.file();
    return main == null || value.origin().description().startsWith(PARAMETER)
        ? source.paths().apply(path)
        : HoconFile.fileOf(value, main).resolveSibling(path);
  }

  boolean flag(String key) {
    return get(key, Words::flag);
  }

  double number(String key, double min, double max) {
    double number = get(key, Words::number);
    check(
        key,
        number >= min && number <= max,
        number + " is out of range; give a number from " + min + " to " + max);
    return number;
  }

  int whole(String key, int min, int max) {
    double number = get(key, Words::number);
    check(
        key,
        number >= min && number <= max && number == Math.rint(number),
        "give a whole number from " + min + " to " + max);
    return (int) number;
  }

  Duration duration(String key) {
    // HOCON takes a bare number for milliseconds, and "interval = 60" would flood the mirrors.
    check(
        key,
        !get(key, text -> text.matches("[\\d.]+")),
        "the number has no unit; write it like 60s, 500ms or 2h");
    Duration duration =
        withUnit(
            key, config -> config.getDuration("v"), "a duration; write it like 60s, 500ms or 2h");
    check(
        key,
        duration.compareTo(Duration.ofMillis(1)) >= 0 && duration.compareTo(LONGEST) <= 0,
        "give a duration from 1ms to 3650d");
    return duration;
  }

  Duration durationOrZero(String key) {
    return get(key, text -> text.matches("0+ ?[a-z]*")) ? Duration.ZERO : duration(key);
  }

  long bytes(String key) {
    return withUnit(
        key, config -> config.getMemorySize("v").toBytes(), "a size; write it like 4KiB");
  }

  private <T> T withUnit(String key, Function<Config, T> reader, String expected) {
    return get(
        key,
        text -> {
          try {
            return reader.apply(ConfigValueFactory.fromAnyRef(text).atKey("v"));
          } catch (ConfigException e) {
            throw new IllegalArgumentException(
                InputException.quote(text) + " is not " + expected, e);
          }
        });
  }

  <E extends Enum<E>> E choice(String key, Class<E> type) {
    return get(key, text -> constant(text, type));
  }

  static <E extends Enum<E>> E constant(String text, Class<E> type) {
    Map<String, E> byName = new TreeMap<>();
    EnumSet.allOf(type).forEach(constant -> byName.put(Words.key(constant.name()), constant));
    E constant = byName.get(Words.key(text));
    if (constant == null) {
      throw new IllegalArgumentException(
          Words.unknown("value", text, byName.keySet())
              + " It takes "
              + String.join(", ", byName.keySet()));
    }
    return constant;
  }
}
