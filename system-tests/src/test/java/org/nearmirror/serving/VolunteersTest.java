package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.scanning.RealMirrors.Way.APACHE;
import static org.nearmirror.scanning.RealMirrors.Way.APACHE_NO_INDEX;
import static org.nearmirror.scanning.RealMirrors.Way.APACHE_NO_LINKS;
import static org.nearmirror.scanning.RealMirrors.Way.NGINX;
import static org.nearmirror.scanning.RealMirrors.Way.NGINX_NO_INDEX;
import static org.nearmirror.scanning.RealMirrors.Way.NGINX_NO_LINKS;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.output.scan.Scan;
import org.nearmirror.output.scan.ScanOptions;
import org.nearmirror.scanning.RealMirrors;
import org.nearmirror.scanning.RealMirrors.Way;

/**
 * Thirty real mirrors, most of them faulty, and 2,000 files that are each asked for once. The three
 * set-ups run side by side, since at 50 requests a second each takes 40 seconds.
 */
class VolunteersTest {
  private static final int MIRRORS = 30;
  private static final int FILES = 2_000;
  private static final List<Way> WEB =
      List.of(
          NGINX, APACHE, NGINX_NO_INDEX, NGINX_NO_LINKS, APACHE_NO_LINKS, APACHE_NO_INDEX, NGINX);

  /** Or a loaded machine would make the mirrors look slow. */
  private static final String PATIENT = "freshness.wait = 20s, probes.timeout = 20s\n";

  private static final long PACE = Duration.ofMillis(20).toNanos();
  private static final FileTime BUILT = FileTime.from(Instant.parse("2024-01-01T00:00:00Z"));

  @TempDir Path folder;
  @TempDir Path mirrorsHome;
  private final List<String> names = new ArrayList<>();
  private final List<MirrorBuilder> entries = new ArrayList<>();
  private Path origin;

  @Test
  void noClientGetsAMissingOrWrongFileAndNearlyAllAreRedirected() throws Exception {
    publish();
    try (RealMirrors mirrors = new RealMirrors(mirrorsHome);
        Rig traced = rig(Adapter.FILTER, "traced");
        Rig plain = rig(Adapter.NO_SITE, "plain");
        Rig scanned = rig(Adapter.NO_SITE, "scanned")) {
      for (int mirror = 0; mirror < MIRRORS; mirror++) {
        entries.add(volunteer(mirrors, mirror));
      }
      String common =
          PATIENT
              + "probes.enabled = true, reload-interval = 1s, origin.root = \""
              + origin
              + "\"\n";
      String withScan = common + "inventory.file = files.nmi";
      ranked(scanned).configure(withScan);
      Scan.run(
          scanned.config,
          new ScanOptions(Set.of(), 8, 10_000, Duration.ofSeconds(30), Duration.ofHours(1)),
          Reporter.silent());
      ranked(traced).start(common + "freshness.trace-file = TIME");
      ranked(plain).start(common);
      scanned.start(withScan);

      Map<Rig, List<Future<Boolean>>> downloads = new LinkedHashMap<>();
      ExecutorService clients = Executors.newFixedThreadPool(60);
      try {
        Stream.of(traced, plain, scanned).forEach(rig -> downloads.put(rig, new ArrayList<>()));
        long due = System.nanoTime();
        for (int i = 0; i < FILES; i++) {
          int file = i;
          downloads.forEach(
              (rig, started) -> started.add(clients.submit(() -> download(rig, file, file))));
          // After a stall it does not catch up in a burst, which would be another rate.
          due = Math.max(due + PACE, System.nanoTime() - 5 * PACE);
          TimeUnit.NANOSECONDS.sleep(due - System.nanoTime());
        }
        for (Map.Entry<Rig, List<Future<Boolean>>> run : downloads.entrySet()) {
          int redirected = 0;
          for (Future<Boolean> download : run.getValue()) {
            redirected += download.get() ? 1 : 0;
          }
          System.out.println(
              run.getKey().folder.getFileName()
                  + ": "
                  + redirected
                  + " of "
                  + FILES
                  + " redirected");
          assertThat(redirected)
              .as(run.getKey().folder.toString())
              .isGreaterThanOrEqualTo(FILES * 95 / 100);
        }
      } finally {
        clients.shutdownNow();
      }
      assertThat(traced.status("m0").get("missing").getAsInt()).isPositive();
      assertThat(scanned.status("m0").get("missing").getAsInt()).isEqualTo(FILES / 2);
      assertThat(scanned.get("/pub/?mirrorstats").text()).contains("old/p");
      traced.stop();
      plain.stop();

      int before = mirrors.requests().size();
      AtomicInteger redirected = new AtomicInteger();
      Load.run(
          4,
          FILES,
          file -> redirected.addAndGet(download(scanned, file % FILES, file + 7) ? 1 : 0),
          round -> Thread.sleep(10));
      int checks = mirrors.requests().size() - before - redirected.get();
      System.out.println("at full speed: " + redirected + " redirected, " + checks + " checks");
      assertThat(redirected).hasValueGreaterThanOrEqualTo(FILES * 95 / 100);
      assertThat(checks).isLessThanOrEqualTo(FILES / 10);
    }
  }

  private Rig rig(Adapter adapter, String name) throws IOException {
    return new Rig(adapter, Files.createDirectory(folder.resolve(name)));
  }

  /** Each of 30 networks has the mirrors in another order. */
  private Rig ranked(Rig rig) {
    return rig.table(
        entries,
        IntStream.range(0, MIRRORS)
            .mapToObj(
                network ->
                    "192.0.2."
                        + network
                        + IntStream.range(0, 8)
                            .mapToObj(step -> " m" + (network + step) % MIRRORS)
                            .collect(Collectors.joining()))
            .toArray(String[]::new));
  }

  /** Half are under old/, and one in twenty is a link. */
  private void publish() throws IOException {
    origin = Files.createDirectory(folder.resolve("origin"));
    for (int file = 0; file < FILES; file++) {
      names.add(
          "%s/p%d/package-%d+b1.deb".formatted(file % 2 == 0 ? "old" : "new", file % 10, file));
      Path path = origin.resolve(names.get(file));
      Files.createDirectories(path.getParent());
      if (file % 20 == 19) {
        Files.createSymbolicLink(path, Path.of("package-" + (file - 10) + "+b1.deb"));
      } else {
        Files.setLastModifiedTime(
            Files.writeString(path, ("content of " + file + "\n").repeat(100)), BUILT);
      }
    }
    Files.writeString(origin.resolve("TIME"), Instant.now().getEpochSecond() + "\n");
  }

  /** Every mirror has the current trace, and four in five have a fault all the same. */
  private MirrorBuilder volunteer(RealMirrors mirrors, int number) throws Exception {
    String id = "m" + number;
    Path tree =
        switch (number % 5) {
          case 0 -> mirrors.sync(origin, id, "--exclude=/old");
          case 1 -> mirrors.sync(origin, id, "--no-l");
          default -> mirrors.sync(origin, id);
        };
    Random random = new Random(number);
    for (int file = 0; file < FILES; file++) {
      Path path = tree.resolve(names.get(file));
      if (number % 5 == 2 && file > FILES / 3) { // in mid-sync
        Files.delete(path);
      } else if (number % 5 == 3 && !Files.isSymbolicLink(path) && random.nextInt(10) == 0) {
        String content = Files.readString(path);
        Files.delete(path);
        // Cut short by a few bytes, which a rounded size hides, or an older build of the same size.
        Files.writeString(
            path, random.nextBoolean() ? content.substring(3) : content.toUpperCase(Locale.ROOT));
        Files.setLastModifiedTime(path, FileTime.fromMillis(BUILT.toMillis() - 86_400_000L * 9));
      }
    }
    List<String> urls = new ArrayList<>(List.of(mirrors.url(WEB.get(number % WEB.size()), id)));
    if (number % 3 < 2) {
      urls.add(mirrors.url(number % 3 == 0 ? Way.RSYNC : Way.FTP, id));
    }
    return new MirrorBuilder().set("id", id).set("url", urls);
  }

  /** Returns whether it came from a mirror. */
  private boolean download(Rig rig, int file, int client) throws IOException {
    String name = names.get(file);
    Http.Answer answer =
        rig.get("/pub/" + name, "X-Forwarded-For: 192.0.2." + client / 2 % MIRRORS);
    String location = answer.location();
    if (location == null) {
      assertThat(answer.status()).isEqualTo(200);
      return false;
    }
    URI url = URI.create(location);
    answer = Http.send(url.getPort(), "GET", url.getRawPath());
    assertThat(answer.status()).as("%s from %s", location, rig.folder).isEqualTo(200);
    assertThat(answer.text().equals(Files.readString(origin.resolve(name))))
        .as("%s from %s", location, rig.folder)
        .isTrue();
    return true;
  }
}
