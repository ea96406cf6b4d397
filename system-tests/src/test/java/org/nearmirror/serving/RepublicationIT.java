package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.example.Program;
import org.nearmirror.scanning.RealMirrors;
import org.nearmirror.testing.Eventually;

/**
 * Package managers that keep their indexes, while every package is rebuilt under the same name and
 * size, and the closest mirror stays behind.
 */
class RepublicationIT extends WithRig {
  private final Map<RealClient, Long> sizes = new HashMap<>();
  private Repositories repositories;
  private RealMirrors mirrors;

  @ParameterizedTest
  @ValueSource(strings = {"", "freshness.trace-file = TIME"})
  void pacmanAptAndDnfGetEachEdition(String trace) throws Exception {
    try (RealMirrors servers = new RealMirrors(rig.folder);
        Repositories publisher = new Repositories(rig.origin, rig.folder.resolve("work"))) {
      mirrors = servers;
      repositories = publisher;
      String settings =
          """
          probes { enabled = true, interval = 200ms, timeout = 20s }, reload-interval = 1h
          origin.root = origin, freshness.wait = 20s, speed.interval = 0s, server.port = %d
          %s
          """
              .formatted(Program.freePort(), trace);
      publish("1");
      mirrors.sync(rig.origin, "lagging");
      rig.table(
          List.of(
              Rig.named("lagging").set("url", mirrors.url(RealMirrors.Way.NGINX, "lagging")),
              Rig.named("prompt").set("url", mirrors.url(RealMirrors.Way.NGINX, "prompt"))),
          "127.0.0.0/8 lagging prompt");
      assertThat(rig.origin.resolve("arch/core/core.db")).isSymbolicLink();
      assertThat(rig.origin.resolve("arch/core/core.db.sig")).isSymbolicLink();
      start(settings);
      allDownloadFrom("lagging");

      publish("2");
      awaitProbes();
      allDownloadFrom("prompt");

      rig.stop();
      publish("3");
      start(settings);
      allDownloadFrom("prompt");
    }
  }

  private void publish(String edition) throws Exception {
    repositories.apt(edition);
    repositories.rpm(edition);
    repositories.pacman(edition);
    repositories.trace();
    mirrors.sync(rig.origin, "prompt");
  }

  private void start(String settings) throws Exception {
    rig.startJar(settings);
    rig.awaitState("lagging", "up");
    rig.awaitState("prompt", "up");
  }

  /** Until the server has read the new trace, the origin would serve. */
  private void awaitProbes() throws Exception {
    Eventually.holds(
        () -> assertThat(rig.get("/pub/" + Repositories.FLAT_DEB).mirror()).isEqualTo("prompt"));
  }

  private void allDownloadFrom(String mirror) throws Exception {
    for (RealClient client : List.of(RealClient.PACMAN, RealClient.APT, RealClient.DNF)) {
      int before = mirrors.downloads().size();

      Path copy = client.download(rig.folder.resolve(client.name()), rig.url(), repositories);

      assertThat(copy).hasSameBinaryContentAs(rig.origin.resolve(client.file));
      long size = Files.size(copy);
      assertThat(size).as("%s", client).isEqualTo(sizes.computeIfAbsent(client, first -> size));
      client.assertSource(mirror, mirrors, before);
    }
  }
}
