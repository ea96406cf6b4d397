package org.nearmirror.file;

import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigRenderOptions;
import com.typesafe.config.ConfigUtil;
import com.typesafe.config.ConfigValue;
import java.util.IdentityHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Estimates how long HOCON is once each {@code ${name}} is filled in. The library has no limit, and
 * forty lines that each name the last one twice would fill any heap.
 */
final class Substitutions {
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{\\??([^${}]++)}");
  private static final ConfigRenderOptions A_VALUE_A_LINE =
      ConfigRenderOptions.concise().setFormatted(true);

  /** The length of a value while it is being measured. */
  private static final double OPEN = -1;

  private final ConfigObject root;
  private final IdentityHashMap<ConfigValue, Double> lengths = new IdentityHashMap<>();

  private Substitutions(ConfigObject root) {
    this.root = root;
  }

  /** Returns roughly the characters of an unresolved file, were it written out in full. */
  static double expandedLength(ConfigObject root) {
    return new Substitutions(root).length(root);
  }

  private double length(ConfigValue value) {
    Double known = lengths.putIfAbsent(value, OPEN);
    if (known != null) {
      return known;
    }
    double length = 0;
    for (String line : value.render(A_VALUE_A_LINE).split("\n", 0)) {
      double added = line.strip().length();
      int ownMentions = 0;
      for (Matcher reference = REFERENCE.matcher(line); reference.find(); ) {
        ConfigValue target = find(reference.group(1));
        double more = target == null ? 0 : length(target);
        added += Math.max(0, more);
        ownMentions += more == OPEN ? 1 : 0;
      }
      // A key's own name stands for its earlier value, which is on the lines above.
      length = length * Math.max(1, ownMentions) + added;
    }
    lengths.put(value, length);
    return length;
  }

  /** Returns the value at a path, or the unresolved one that will hold it. */
  private @Nullable ConfigValue find(String path) {
    ConfigValue value = root;
    try {
      for (String key : ConfigUtil.splitPath(path)) {
        value = value instanceof ConfigObject object ? object.get(key) : value;
      }
      return value;
    } catch (ConfigException.NotResolved e) {
      return value;
    } catch (ConfigException.BadPath e) {
      return null;
    }
  }
}
