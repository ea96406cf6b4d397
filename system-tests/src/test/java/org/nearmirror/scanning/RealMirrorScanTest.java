package org.nearmirror.scanning;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.scanning.ScannedSite.LONG_AGO;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.example.Program;
import org.nearmirror.scanning.RealMirrors.Way;
import org.nearmirror.testing.Needs;

/** Scans of real nginx, Apache, Caddy, rsync and FTP servers. */
class RealMirrorScanTest {
  private static final Map<Way, String> OTHER_THAN_INDEX =
      Map.of(
          Way.RSYNC, "rsync",
          Way.FTP, "ftp",
          Way.FTP_MLSD, "ftp",
          Way.NGINX_NO_INDEX, "head",
          Way.APACHE_NO_INDEX, "head");

  @TempDir static Path home;
  private static RealMirrors servers;
  private ScannedSite site;

  @BeforeAll
  static void start() throws IOException {
    servers = new RealMirrors(home);
  }

  @AfterAll
  static void stop() {
    servers.close();
  }

  @BeforeEach
  void newSite(@TempDir Path folder) throws IOException {
    site = new ScannedSite(folder);
  }

  /** A mirror that is listed by rsync or FTP has a web server with no index pages. */
  private void mirror(String id, Way way, String tree, String... fields) throws Exception {
    String url = servers.url(way, tree);
    site.mirror(
        id,
        url.startsWith("http") ? List.of(url) : List.of(servers.url(Way.NGINX_NO_INDEX, tree), url),
        fields);
  }

  private void publishPool(int files) throws IOException {
    for (int i = 0; i < files; i++) {
      site.publish("pool/" + i % 3 + "/p" + i + ".deb", 2000 + i);
    }
  }

  private static long requestsFor(String tree) throws IOException {
    return servers.requests().stream().filter(line -> line.contains("/" + tree + "/")).count();
  }

  @Test
  void everyWayFindsWhatIsPrunedTruncatedOrRefused() throws Exception {
    publishPool(40);
    for (String name :
        List.of(" lead", ".hidden", "a:b%20&c+#?;.x", "a -> b", "[x]*/-la", "old/1", "old/a/2")) {
      site.publish(name, 10);
    }
    site.publish("empty", 0);
    site.publish("iso/big.iso", 1_234_567);
    site.publish("iso/short.iso", 1_234_567);
    site.link("iso/latest.iso", "big.iso");
    site.link("pool/newest.iso", "../iso/latest.iso");
    site.link("iso/broken.iso", "short.iso");
    // By a shell, since this JVM may be in the C locale.
    Program.run(site.origin.getParent(), "sh", "-c", "echo > origin/$(printf 'caf\\303\\251')");
    site.paths.add("café");
    Files.createSymbolicLink(site.origin.resolve("pool/loop"), Path.of(".."));
    Files.createSymbolicLink(site.origin.resolve("out"), site.settings);
    Path tree =
        servers.sync(site.origin, "faulty", "--exclude=/old", "--exclude=p7.deb", "--safe-links");
    Files.write(tree.resolve("iso/short.iso"), new byte[1_234_566]);
    for (Way way : Way.values()) {
      mirror(way.name(), way, "faulty");
    }

    assertThat(site.scan().files()).isEqualTo(site.paths.size());

    for (Way way : Way.values()) {
      List<String> lacking =
          new ArrayList<>(
              List.of("old/1", "old/a/2", "pool/1/p7.deb", "iso/short.iso", "iso/broken.iso"));
      if (way.name().endsWith("NO_LINKS")) {
        lacking.addAll(List.of("iso/latest.iso", "pool/newest.iso"));
      }
      assertThat(site.lacking(way.name())).as("%s", way).hasSameElementsAs(lacking);
      assertThat(site.summary(way.name()))
          .as("%s%n%s", way, site.messages)
          .returns(OTHER_THAN_INDEX.getOrDefault(way, "index"), mirror -> mirror.method())
          .returns(lacking.size(), mirror -> mirror.missing())
          .returns(null, mirror -> mirror.failure())
          .satisfies(mirror -> assertThat(mirror.examples()).hasSize(5).isSubsetOf(lacking));
    }
  }

  @Test
  void aListingWithExactSizesSparesMostRequests() throws Exception {
    publishPool(600);
    for (Way way : List.of(Way.RSYNC, Way.FTP, Way.FTP_MLSD, Way.NGINX)) {
      servers.sync(site.origin, "spared-" + way, "--exclude=/pool/2");
      mirror(way.name(), way, "spared-" + way);
    }

    site.scan();

    for (Way way : List.of(Way.RSYNC, Way.FTP, Way.FTP_MLSD, Way.NGINX)) {
      assertThat(site.summary(way.name()).files()).isEqualTo(400);
      assertThat(site.summary(way.name()).missing()).isEqualTo(200);
      assertThat(requestsFor("spared-" + way)).as("%s", way).isBetween(20L, 150L);
    }
  }

  @Test
  void anOldCopyOfTheSameSizeIsNeverCredited() throws Exception {
    Instant minute = Instant.now().minusSeconds(600).truncatedTo(ChronoUnit.MINUTES);
    site.publish("core.db.sig", new byte[566], minute);
    site.publish("rebuilt.rpm", new byte[200_000], minute);
    site.publish("later.rpm", 200_000);
    servers.sync(site.origin, "old");
    servers.sync(site.origin, "old-untimed", "--no-t");
    site.replace("core.db.sig", minute.plusSeconds(1));
    site.replace("rebuilt.rpm", Instant.now().plusSeconds(1));
    publishPool(40); // so that those are not the newest
    servers.sync(site.origin, "new");
    servers.sync(site.origin, "new-untimed", "--no-t");
    servers.sync(site.origin, "old", "--ignore-existing");
    servers.sync(site.origin, "old-untimed", "--ignore-existing", "--no-t");
    List<Way> ways = List.of(Way.RSYNC, Way.FTP, Way.NGINX, Way.NGINX_NO_INDEX);
    List<String> trees = List.of("old", "old-untimed", "new", "new-untimed");
    for (String tree : trees) {
      for (Way way : ways) {
        mirror(tree + way, way, tree);
      }
    }

    List<String> onAll = new ArrayList<>();
    for (int round = 0; round < 3; round++) {
      if (round == 1) {
        site.replace("later.rpm", LONG_AGO); // with even the same mtime
        onAll.add("later.rpm");
      }
      site.scan();
      for (String tree : trees) {
        List<String> lacking = new ArrayList<>(onAll);
        lacking.addAll(tree.startsWith("old") ? List.of("core.db.sig", "rebuilt.rpm") : List.of());
        for (Way way : ways) {
          assertThat(site.lacking(tree + way))
              .as("%s by %s in round %d", tree, way, round)
              .hasSameElementsAs(lacking);
        }
      }
    }
  }

  @Test
  void theNewestFilesAreComparedEvenIfSizeAndTimeAgree() throws Exception {
    publishPool(100);
    servers.sync(site.origin, "same-time");
    site.replace("pool/0/p0.deb", LONG_AGO);
    List<Way> ways = List.of(Way.RSYNC, Way.NGINX, Way.APACHE, Way.NGINX_NO_INDEX);
    for (Way way : ways) {
      mirror(way.name(), way, "same-time");
    }

    site.scan();

    assertThat(ways)
        .allSatisfy(way -> assertThat(site.lacking(way.name())).containsExactly("pool/0/p0.deb"));
  }

  @Test
  void aMirrorThatKeepsNoTimesIsComparedOnlyOnce() throws Exception {
    publishPool(300);
    servers.sync(site.origin, "untimed", "--no-t");
    mirror("m", Way.RSYNC, "untimed");
    site.ahead = Duration.ofMinutes(1);
    site.scan();
    long first = requestsFor("untimed");

    site.scan();

    assertThat(site.lacking("m")).isEmpty();
    assertThat(requestsFor("untimed") - first).isLessThan(100);
  }

  @Test
  void whatTheWebServerServesCounts() throws Exception {
    publishPool(90);
    site.link("latest.deb", "pool/0/p0.deb");
    servers.sync(site.origin, "whole");
    servers.sync(site.origin, "part", "--exclude=/pool/1");
    String rsync = servers.url(Way.RSYNC, "whole");
    site.mirror("less", List.of(servers.url(Way.NGINX, "part"), rsync));
    site.mirror("more", List.of(servers.url(Way.NGINX, "whole"), servers.url(Way.FTP, "part")));
    site.mirror("gone", List.of(servers.url(Way.NGINX, "none"), rsync));
    site.mirror("no-links", List.of(servers.url(Way.APACHE_NO_LINKS, "whole"), rsync));
    site.mirror("no-web", List.of(rsync));
    Path closed = servers.sync(site.origin, "closed").resolve("pool/2/p5.deb");
    Files.setPosixFilePermissions(closed, PosixFilePermissions.fromString("-w-------"));
    site.mirror(
        "closed", List.of(servers.url(Way.APACHE, "closed"), servers.url(Way.RSYNC, "closed")));

    site.scan();

    assertThat(site.lacking("less")).hasSize(30).allMatch(path -> path.startsWith("pool/1/"));
    assertThat(site.summary("less").method()).isEqualTo("index");
    assertThat(site.lacking("more")).isEmpty();
    assertThat(site.lacking("gone")).hasSize(91);
    assertThat(site.lacking("no-links")).containsExactly("latest.deb");
    assertThat(site.lacking("no-web")).isEmpty();
    assertThat(site.lacking("closed")).containsExactly("pool/2/p5.deb");
  }

  @Test
  void aLinkThatLeadsToAnOlderFileIsNotTheFile() throws Exception {
    site.publish("1.iso", 5000);
    site.publish("2.iso", 5000);
    site.link("latest.iso", "1.iso");
    servers.sync(site.origin, "old-link");
    servers.sync(site.origin, "no-link", "--no-l");
    site.link("latest.iso", "2.iso");
    mirror("old", Way.RSYNC, "old-link");
    mirror("page", Way.NGINX, "old-link");
    mirror("none", Way.FTP, "no-link");

    assertThat(site.scan().hashed()).isEqualTo(2);

    for (String id : List.of("old", "page", "none")) {
      assertThat(site.lacking(id)).as(id).containsExactly("latest.iso");
    }
  }

  @Test
  void aWayThatFailsGivesPlaceToTheNext() throws Exception {
    publishPool(5);
    servers.sync(site.origin, "next");
    String web = servers.url(Way.NGINX, "next");
    String noRsync = servers.url(Way.RSYNC, "no-such-folder");
    site.mirror("ftp", List.of(web, noRsync, servers.url(Way.FTP, "next")));
    site.mirror("index", List.of(web, noRsync, servers.url(Way.FTP_MLSD, "no-such-folder")));

    site.scan();

    for (String id : List.of("ftp", "index")) {
      assertThat(site.summary(id).method()).isEqualTo(id);
      assertThat(site.lacking(id)).isEmpty();
    }
    assertThat(site.messages.toString())
        .contains("ftp cannot be listed by rsync: rsync ended with 23", "by ftp: it answers \"550");
  }

  @Test
  void aListingsUrlMayHoldEscapes() throws Exception {
    publishPool(3);
    servers.sync(site.origin, "c++ libs");
    mirror("rsync", Way.RSYNC, "c%2B%2B%20libs");
    mirror("ftp", Way.FTP, "c%2B%2B%20libs");

    site.scan();

    for (String id : List.of("rsync", "ftp")) {
      assertThat(site.summary(id).method()).isEqualTo(id);
      assertThat(site.lacking(id)).isEmpty();
    }
  }

  @Test
  void aMirrorIsAskedOnlyAboutWhatItCarries() throws Exception {
    publishPool(9);
    site.publish("iso/a.iso", 10);
    servers.sync(site.origin.resolve("pool"), "subtree");
    servers.sync(site.origin, "carried");
    for (Way way : List.of(Way.RSYNC, Way.FTP, Way.NGINX, Way.NGINX_NO_INDEX)) {
      mirror(way.name(), way, "subtree", "subtree=pool");
    }
    mirror("patterns", Way.APACHE, "carried", "include=*.deb", "exclude=pool/1");
    mirror("unreachable", Way.NGINX, "untouched", "probe=false");
    mirror("off", Way.NGINX, "untouched");
    site.configure("mirrors.off.enabled = false");

    site.scan();

    for (Way way : List.of(Way.RSYNC, Way.FTP, Way.NGINX, Way.NGINX_NO_INDEX)) {
      assertThat(site.lacking(way.name())).containsExactly("iso/a.iso");
      assertThat(site.summary(way.name()).missing()).isZero();
    }
    assertThat(site.summary("patterns").files()).isEqualTo(6);
    assertThat(site.summary("patterns").missing()).isZero();
    assertThat(requestsFor("carried/pool/1") + requestsFor("untouched")).isZero();
  }

  @Test
  void anIndexPageThatWasCopiedProvesNothing() throws Exception {
    publishPool(300);
    servers.sync(site.origin, "copied");
    String url = servers.url(Way.NGINX, "copied");
    String page = Program.run(home, Needs.program("curl"), "-s", url + "pool/0/");
    site.publish("pool/0/index.html", page.getBytes(UTF_8), LONG_AGO);
    Path tree = servers.sync(site.origin, "copied");
    Files.writeString(
        tree.resolve("pool/1/index.html"), Program.run(home, "curl", "-s", url + "pool/1/"));
    Files.delete(tree.resolve("pool/0/p3.deb"));
    Files.delete(tree.resolve("pool/1/p4.deb"));
    mirror("m", Way.NGINX, "copied");

    site.scan();

    assertThat(site.lacking("m")).containsExactly("pool/0/p3.deb", "pool/1/p4.deb");
  }
}
