package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.nearmirror.serving.Rig.CLIENT;

import java.io.OutputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.nearmirror.testing.Eventually;

class SignalsIT extends WithRig {
  private static final int LARGE = 12 << 20;
  private static final String SETTINGS =
      """
      mode = proxy, reload-interval = 1h, latency { timeout-floor = 20s, timeout-ceiling = 20s }
      server { port = 0, access-log = access.log, drain = 4s, health-path = /healthz }
      server.max-connections = 8
      """;

  private ProcessHandle server() {
    return ProcessHandle.current()
        .children()
        .filter(child -> child.info().commandLine().orElse("").contains(rig.config.toString()))
        .findFirst()
        .orElseThrow();
  }

  private void rotateLogAndSend(String signal) throws Exception {
    Path log = rig.folder.resolve("access.log");
    Files.move(log, rig.folder.resolve("before-" + signal));
    rig.run("bash", "-c", "kill -" + signal + " " + server().pid());
    Eventually.holds(
        () -> {
          rig.get("/after-" + signal);
          assertThat(log).content().contains("/after-" + signal);
        });
  }

  private void assertNinthConnectionWaits() throws Exception {
    List<Socket> held = new ArrayList<>();
    while (held.size() < 8) {
      held.add(new Socket(InetAddress.getLoopbackAddress(), rig.port()));
    }
    try (Socket ninth = Http.open(rig.port(), "GET", "/other")) {
      Thread.sleep(300);
      assertThat(ninth.getInputStream().available()).isZero();
      for (Socket socket : held) {
        socket.close();
      }
      assertThat(Http.Head.read(ninth.getInputStream()).word(1)).isEqualTo("404");
    }
  }

  @Test
  void itLimitsConnectionsReloadsOnHupAndUsr1AndDrainsOnTerm() throws Exception {
    rig.startJar(SETTINGS);
    assertThat(rig.get("/healthz").status()).as("with no table").isEqualTo(503);
    assertNinthConnectionWaits();

    rankNearAndFar();
    List.of(near, far).forEach(mirror -> mirror.files.put("large", new byte[LARGE]));
    putOnBoth("f", "small");
    rotateLogAndSend("HUP");
    Eventually.holds(() -> assertThat(rig.mirrorFor("f")).isEqualTo("near"));
    assertThat(rig.get("/healthz").status()).isEqualTo(200);

    rig.configure(SETTINGS + "mirrors.near.enabled = false");
    rotateLogAndSend("USR1");
    Eventually.holds(() -> assertThat(rig.mirrorFor("f")).isEqualTo("far"));

    ProcessHandle server = server();
    try (Socket pausing = Http.open(rig.port(), "GET", "/pub/large", CLIENT);
        Socket stalled = Http.open(rig.port(), "GET", "/pub/large", CLIENT)) {
      Http.Head.read(pausing.getInputStream());
      Http.Head.read(stalled.getInputStream());
      server.destroy();
      Eventually.holds(
          () -> assertThatThrownBy(() -> rig.get("/healthz")).isInstanceOf(ConnectException.class));
      Thread.sleep(1_300); // Jetty by itself would allow one second
      assertThat(pausing.getInputStream().transferTo(OutputStream.nullOutputStream()))
          .isEqualTo(LARGE);
      server.onExit().get(20, TimeUnit.SECONDS);
    }
    assertThat(rig.jarLog()).contains("raise server.drain");
  }
}
