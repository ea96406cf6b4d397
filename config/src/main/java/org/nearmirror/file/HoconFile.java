package org.nearmirror.file;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigOrigin;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import java.io.File;
import java.net.URL;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Reads HOCON, and so JSON, in any encoding that {@link LineReader} knows. {@code include} names a
 * file beside the one that holds it, which must exist; nothing is fetched.
 */
public final class HoconFile {
  /** The largest file, in characters. */
  public static final int MAX_SIZE = 4 << 20;

  private static final int MAX_INCLUDED = 32;
  private static final int MAX_EXPANDED = 4 * MAX_SIZE;

  /** The parser takes up to 600 bytes of heap for each, however short it is. */
  private static final int MAX_VALUES = 250_000;

  private static final Pattern BEFORE_VALUE = Pattern.compile("[,{\\[]\\h*+\\n?|\\n");

  /** A mirror has a key of this name, which HOCON would take for its keyword unless quoted. */
  private static final Pattern INCLUDE_AS_KEY =
      Pattern.compile("(?m)((?:^|[{,])\\h*+)include(?=\\h*+(=|:|\\+=))");

  private HoconFile() {}

  /** Reads and resolves a file, and tells {@code opened} of it and of each file it includes. */
  public static Config read(Path file, Consumer<Path> opened) {
    opened.accept(file);
    return parse(file, text(file), opened);
  }

  /** As {@link #read}, for a file's text. */
  public static Config parse(Path file, String text, Consumer<Path> opened) {
    try {
      Config config = new Includer(file, opened, new AtomicInteger()).parse(text);
      if (!config.isResolved() && Substitutions.expandedLength(config.root()) > MAX_EXPANDED) {
        throw new InputException(
            file,
            "its ${substitutions} make it longer than "
                + MAX_EXPANDED
                + " characters; write the values out");
      }
      return config.resolve();
    } catch (ConfigException e) {
      throw error(file, e);
    } catch (StackOverflowError e) {
      throw new InputException(file, "brackets or substitutions nest too deeply; flatten them");
    }
  }

  /** Returns an error about a value, at the place where it was written. */
  public static InputException error(ConfigValue value, String message) {
    return new InputException(place(value.origin()), message);
  }

  private static InputException error(Path file, ConfigException e) {
    ConfigOrigin origin = e.origin();
    String message = String.valueOf(e.getMessage());
    return origin == null
        ? new InputException(file, message)
        : new InputException(place(origin), message.replace(origin.description() + ": ", ""));
  }

  private static String place(ConfigOrigin origin) {
    String name = origin.withLineNumber(-1).description();
    return origin.lineNumber() > 0 ? name + ":" + origin.lineNumber() : name;
  }

  /**
   * Returns the file in which a value was written, against which its paths are resolved. For one
   * joined from several files, or from the environment, that is the main file.
   */
  public static Path fileOf(ConfigValue value, Path main) {
    File place = new File(value.origin().withLineNumber(-1).description());
    return place.isFile() ? place.toPath() : main;
  }

  /** Returns a single value, or each one of a list, as text. */
  public static List<String> strings(ConfigValue value) {
    if (value instanceof ConfigList list) {
      return list.stream().flatMap(item -> strings(item).stream()).toList();
    }
    if (value instanceof ConfigObject) {
      throw error(value, "expected a value or a [list] here; remove the { }");
    }
    // getString keeps a number as it was typed: AS 1.10 is not AS 1.1.
    return value.valueType() == ConfigValueType.NULL
        ? List.of()
        : List.of(value.atKey("v").getString("v"));
  }

  private static String text(Path file) {
    try (LineReader lines = LineReader.open(file)) {
      return lines.rest(MAX_SIZE);
    }
  }

  private record Includer(Path file, Consumer<Path> opened, AtomicInteger included)
      implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {

    Config parse(String text) {
      if (BEFORE_VALUE.matcher(text).results().skip(MAX_VALUES).findAny().isPresent()) {
        throw new InputException(
            file,
            "has more than " + MAX_VALUES + " values or lines; check that this is the right file");
      }
      return ConfigFactory.parseString(
          INCLUDE_AS_KEY.matcher(text).replaceAll("$1\"include\""),
          ConfigParseOptions.defaults().setOriginDescription(file.toString()).setIncluder(this));
    }

    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
      return this;
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
      if (included.incrementAndGet() > MAX_INCLUDED) {
        throw new InputException(
            file, "more than " + MAX_INCLUDED + " includes; check that no file includes itself");
      }
      Path other = file.resolveSibling(name);
      opened.accept(other);
      return new Includer(other, opened, included).parse(text(other)).root();
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File what) {
      return include(context, what.getPath());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL what) {
      throw notAFile();
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String what) {
      throw notAFile();
    }

    private InputException notAFile() {
      return new InputException(file, "only files can be included; write include \"name.conf\"");
    }
  }
}
