package org.nearmirror.setup;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.config.Settings;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.file.FileStamp;
import org.nearmirror.file.HoconFile;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.inventory.Inventory;
import org.nearmirror.inventory.ScannedMirror;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorWarnings;
import org.nearmirror.output.compile.KnownPlace;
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
    if (mirrors.size() > 1 && table.places().length == 0 && table.ranges().isEmpty()) {
      warn(
          "the table knows no client's network, so none gets a close mirror; compile it with geolocation, and give the mirrors their cities");
    }
    settings.withoutEffect(table.mirrors()).forEach(this::warn);
    MirrorWarnings.of(mirrors).forEach(this::warn);
    mirrors.forEach(mirror -> examinePlace(mirror, table));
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

  /** The table knows where each address is, so this needs no database. */
  private void examinePlace(Mirror mirror, Table table) {
    Location stated = mirror.location();
    Stream<Address> inUrls =
        mirror.urls().stream()
            .map(url -> Address.tryParseEndpoint(URI.create(url).getAuthority()))
            .filter(Objects::nonNull);
    List<KnownPlace> places =
        Stream.concat(mirror.addresses().stream(), inUrls)
            .map(address -> table.whois(address).location())
            .filter(Objects::nonNull)
            .map(KnownPlace::new)
            .toList();
    if (stated == null || places.isEmpty()) {
      return;
    }
    KnownPlace closest =
        Collections.min(places, Comparator.comparingDouble(known -> known.place().kmTo(stated)));
    if (closest.confirms(stated)) {
      return;
    }
    if (places.stream().anyMatch(known -> known.confirmsSwapped(stated))) {
      warn(MirrorWarnings.swapped(mirror));
    } else if (closest.isFarFrom(stated)) {
      warn(
          "mirror "
              + InputException.quote(mirror.id())
              + ": its place is "
              + Math.round(closest.place().kmTo(stated))
              + " km from where geolocation puts its address; correct its city or location, unless it is anycast or the database errs");
    }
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
