package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.serving.Repositories.IMAGE;
import static org.nearmirror.serving.Repositories.write;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.scanning.RealMirrors;
import org.nearmirror.testing.Eventually;

/**
 * Every {@link RealClient} through the filter and the packaged server. The closest mirror is dead,
 * the next has wrong bytes and an old trace, and two good ones follow.
 */
class RealClientsIT {
  private static final String CONTENT =
      new Random(1).ints(100_000).mapToObj(Integer::toString).collect(Collectors.joining());

  @TempDir static Path shared;
  private static Repositories repositories;
  private static RealMirrors mirrors;
  private static Rig server;
  private static Rig filter;

  @BeforeAll
  static void publishAndStart() throws Exception {
    server = new Rig(Adapter.NO_SITE, shared.resolve("server"));
    filter = new Rig(Adapter.EMPTY_SITE, shared.resolve("filter"));
    mirrors = new RealMirrors(shared);
    repositories = new Repositories(server.origin, shared.resolve("work"));
    repositories.image(CONTENT);
    repositories.apt("1");
    repositories.rpm("1");
    repositories.pacman("1");
    repositories.pip();
    repositories.maven();
    server.publish("100% disk.iso", CONTENT);
    server.publish("disk.sig", CONTENT);
    repositories.trace();
    mirrors.sync(server.origin, "best");
    mirrors.sync(server.origin, "second");
    spoil(mirrors.sync(server.origin, "stale"));

    FakeMirror dead = server.mirror("dead");
    dead.kill();
    List<MirrorBuilder> entries =
        List.of(dead.entry(), entry("stale"), entry("best"), entry("second"));
    String settings =
        """
        probes { enabled = true, interval = 200ms, timeout = 20s }, reload-interval = 1h
        origin { root = "%s", listings = true, patterns = [disk.sig] }
        freshness { trace-file = TIME, wait = 20s }, speed.interval = 0s
        """
            .formatted(server.origin);
    String ranking = "127.0.0.0/8 dead stale best second";
    filter.table(entries, ranking).start(settings);
    server.table(entries, ranking).startJar(settings + "server.access-log = access.log");
    for (Rig rig : List.of(server, filter)) {
      rig.awaitState("dead", "down");
      for (String id : List.of("stale", "best", "second")) {
        rig.awaitState(id, "up");
      }
    }
  }

  private static MirrorBuilder entry(String id) throws Exception {
    return Rig.named(id).set("url", mirrors.url(RealMirrors.Way.NGINX, id));
  }

  /** Keeps every size, and a trace that is within the allowed lag. */
  private static void spoil(Path mirror) throws Exception {
    long published = Long.parseLong(Files.readString(mirror.resolve("TIME")));
    try (Stream<Path> tree = Files.walk(mirror)) {
      for (Path file : tree.filter(Files::isRegularFile).toList()) {
        Files.write(file, new byte[(int) Files.size(file)]);
      }
    }
    write(mirror.resolve("TIME"), String.valueOf(published - 3600));
  }

  @AfterAll
  static void stop() throws Exception {
    for (AutoCloseable part : new AutoCloseable[] {server, filter, mirrors, repositories}) {
      if (part != null) {
        part.close();
      }
    }
  }

  static Stream<Arguments> clients() {
    return Stream.of(RealClient.values())
        .flatMap(client -> Stream.of("server", "filter").map(way -> Arguments.of(client, way)));
  }

  @ParameterizedTest(name = "{0} through the {1}")
  @MethodSource("clients")
  void getsTheFileFromTheBestMirror(RealClient client, String way, @TempDir Path home)
      throws Exception {
    int before = mirrors.downloads().size();

    Path copy = client.download(home, (way.equals("server") ? server : filter).url(), repositories);

    assertThat(copy).hasSameBinaryContentAs(server.origin.resolve(client.file));
    client.assertSource("best", mirrors, before);
  }

  @Test
  void aria2ChecksTheMetalinksHashAndCurlResumes() throws Exception {
    Path image = server.origin.resolve("100% disk.iso");
    String url = server.url() + "100%25%20disk.iso";
    Eventually.holds(
        () -> assertThat(server.get("/pub/100%25%20disk.iso?sha256").status()).isEqualTo(200));

    for (String ending : List.of(".meta4", ".metalink", "")) {
      assertThat(server.run("aria2c", "--no-conf", "--dir", "aria" + ending, url + ending))
          .contains("Verification finished successfully");
      assertThat(server.folder.resolve("aria" + ending).resolve(image.getFileName()))
          .hasSameBinaryContentAs(image);
    }
    for (String resumed : List.of(url, server.url() + "disk.sig", filter.url() + "disk.sig")) {
      Path part = write(server.folder.resolve("part"), CONTENT.substring(0, 1000));

      assertThat(
              server.run("curl", "-qsSfL", "-C", "-", "-o", "part", "-w", "%{http_code}", resumed))
          .isEqualTo("206");
      assertThat(part).hasSameBinaryContentAs(image);
    }
    server.run("curl", "-qsSf", "-H", Rig.CLIENT, "-o", "sum", url + ".sha256");
    assertThat(server.run("sh", "-c", "cd origin && sha256sum -c ../sum")).contains("OK");
    assertThat(server.jarLog()).containsPattern("^\\d{4}-").doesNotContain("jetty");
    Eventually.holds(
        () ->
            assertThat(server.folder.resolve("access.log"))
                .content()
                .containsPattern("(?m)^192.0.2.1 - - \\[.*sha256 HTTP")
                .containsPattern("disk.iso HTTP/1.1\" 302 .* \"best\"\n"));
  }

  @Test
  void encodedDotGetsPastThePackagedServersConnector() throws Exception {
    assertThat(server.get("/pub/%2e/" + IMAGE).mirror()).isEqualTo("best");
    assertThat(server.get("/pub/iso/%2e%2e/" + IMAGE).status()).isEqualTo(400);
  }
}
