package org.nearmirror.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.file.FileStamp;
import org.nearmirror.file.HoconFile;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.inventory.Inventory;
import org.nearmirror.inventory.ScannedMirror;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorWarnings;
import org.nearmirror.select.Fitness;
import org.nearmirror.table.Table;

/** Checks a site from its settings to its mirrors. It changes nothing. */
public final class Doctor {
  private static final Duration OLD_TABLE = Duration.ofDays(45);
  private static final Duration OLD_INVENTORY = Duration.ofDays(1);

  private final Path site;
  private final Settings settings;
  private final Instant now;
  private final Reporter reporter;
  private final List<Diagnosis> found = new ArrayList<>();

  private Doctor(Path site, Settings settings, Instant now, Reporter reporter) {
    this.site = site;
    this.settings = settings;
    this.now = now;
    this.reporter = reporter;
  }

  /** Takes the server's settings file. */
  public static List<Diagnosis> examine(Path site, Instant now, Reporter reporter) {
    Settings settings;
    try {
      settings = SettingsSource.of(site).load();
    } catch (InputException e) {
      return List.of(Diagnosis.error(String.valueOf(e.getMessage())));
    }
    Doctor doctor = new Doctor(site, settings, now, reporter);
    doctor.examineAll();
    return List.copyOf(doctor.found);
  }

  private void examineAll() {
    found.add(Diagnosis.ok(site + " is sound"));
    Optional.ofNullable(settings.origin().root()).map(RootCheck::of).ifPresent(found::add);
    Optional.ofNullable(settings.statsFolder())
        .ifPresent(folder -> examineFolder(folder, "stats.folder"));
    if (settings.measuring().enabled()) {
      examineFolder(settings.measuring().folder(), "measuring.folder");
    }
    Optional.ofNullable(settings.server().tls())
        .ifPresent(tls -> found.add(Certificates.check(tls, now)));
    Table table;
    try {
      table = Table.open(settings.table());
      if (!table.hasCountries()) {
        settings.requireNoCountryRule(table.mirrors(), site);
      }
    } catch (InputException e) {
      found.add(Diagnosis.error(String.valueOf(e.getMessage())));
      return;
    }
    List<Mirror> mirrors = settings.applyTo(table.mirrors());
    examineTableAge(mirrors.size());
    settings.withoutEffect(table.mirrors()).forEach(this::warn);
    MirrorWarnings.of(mirrors).forEach(this::warn);
    TableCheck.of(table, mirrors).forEach(this::warn);
    if (settings.server().tls() != null
        && mirrors.stream().allMatch(mirror -> mirror.base("https") == null)) {
      warn(
          "no mirror has an https URL, so none gets a client that came by HTTPS; add those URLs to the mirror list");
    }
    Optional.ofNullable(settings.inventory().file())
        .ifPresent(file -> examineInventory(file, mirrors));
    found.addAll(MirrorTrials.run(settings, mirrors, reporter));
  }

  private void warn(String text) {
    if (!found.contains(Diagnosis.warning(text))) {
      found.add(Diagnosis.warning(text));
    }
  }

  private void examineFolder(Path folder, String key) {
    Path existing = folder.toAbsolutePath();
    while (!Files.exists(existing) && existing.getParent() != null) {
      existing = existing.getParent();
    }
    if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
      warn(
          key
              + ": "
              + existing
              + " is no folder that this user may write to; give the server's user one");
    }
  }

  private void examineTableAge(int mirrors) {
    Instant compiled = FileStamp.of(settings.table()).modified();
    Path sources = besideSiteOrTable("sources.conf");
    String cure =
        "; run table-tool compile" + (sources == null ? " again" : " --config " + sources);
    Path list = mirrorList(sources);
    Duration age = Duration.between(compiled, now);
    if (list != null && FileStamp.of(list).modified().isAfter(compiled)) {
      warn("the table is older than its mirror list, " + list + cure);
    } else if (age.compareTo(OLD_TABLE) > 0) {
      warn("the table is " + Fitness.span(age) + " old, and networks move" + cure + " every night");
    } else {
      found.add(
          Diagnosis.ok(
              "the table has " + mirrors + " mirrors, and is " + Fitness.span(age.abs()) + " old"));
    }
  }

  private @Nullable Path mirrorList(@Nullable Path sources) {
    try {
      Object named =
          sources == null
              ? null
              : HoconFile.read(sources, opened -> {}).root().unwrapped().get("mirrors");
      if (sources != null && named != null) {
        return named instanceof String name ? sources.resolveSibling(name) : sources;
      }
    } catch (InputException e) {
      warn(String.valueOf(e.getMessage()));
    }
    return besideSiteOrTable("mirrors.conf");
  }

  private @Nullable Path besideSiteOrTable(String name) {
    return Stream.of(settings.table(), site)
        .map(file -> file.resolveSibling(name))
        .filter(Files::isRegularFile)
        .findFirst()
        .orElse(null);
  }

  private void examineInventory(Path file, List<Mirror> mirrors) {
    String cure = "; run table-tool scan " + site;
    if (!Files.exists(file)) {
      warn("there is no inventory, so mirrors are asked about each file" + cure);
      return;
    }
    Inventory inventory;
    try {
      inventory = Inventory.open(file);
    } catch (InputException e) {
      warn(String.valueOf(e.getMessage()));
      return;
    }
    Instant scanned = Collections.min(List.of(inventory.walkedAt(), FileStamp.of(file).modified()));
    Duration age = Duration.between(scanned, now);
    if (age.compareTo(Collections.min(List.of(OLD_INVENTORY, settings.inventory().maxAge()))) > 0) {
      warn("the inventory is " + Fitness.span(age) + " old" + cure + " every hour or so");
    } else {
      found.add(
          Diagnosis.ok(
              "the inventory has "
                  + inventory.files()
                  + " files, and is "
                  + Fitness.span(age.abs())
                  + " old"));
    }
    for (Mirror mirror : mirrors) {
      ScannedMirror known =
          inventory.mirrors().stream()
              .filter(other -> other.describes(mirror))
              .findFirst()
              .orElse(null);
      String name = "mirror " + InputException.quote(mirror.id());
      if (known == null && mirror.enabled() && mirror.probe()) {
        warn(name + " is not in the inventory" + cure);
      } else if (known != null && known.failure() != null) {
        warn(
            name
                + " could not be scanned ("
                + known.failure()
                + ")"
                + cure
                + " --mirror "
                + mirror.id());
      }
    }
  }
}
