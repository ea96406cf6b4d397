package org.nearmirror.serving;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.serving.Rig.CLIENT;
import static org.nearmirror.serving.Rig.named;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.nearmirror.testing.Eventually;

/** A server in proxy mode whose only way to most mirrors is the JVM's HTTP proxy. */
class OutboundProxyIT extends WithRig {
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Queue<String> asked = new ConcurrentLinkedQueue<>();

  @AfterEach
  void stopThreads() {
    threads.shutdownNow();
  }

  @Test
  void probesAndDownloadsGoThroughItUnlessTheHostIsExempt() throws Exception {
    FakeMirror plain = rig.mirror("plain");
    FakeMirror inside = rig.mirror("inside");
    FakeMirror secure = rig.adopt(new FakeMirror("secure", Certificates.listen(rig, "secure")));
    List.of(plain, inside, secure).forEach(mirror -> mirror.put("f", mirror.id.repeat(100_000)));
    plain.validators = List.of("Access-Control-Allow-Origin: *");
    rig.table(
        List.of(
            named("plain"),
            named("secure").set("url", "https://secure.invalid/m/"),
            named("inside").set("url", inside.url().replace("127.0.0.1", "inside.invalid")),
            named("misnamed").set("url", "https://misnamed.invalid/m/"),
            named("refused").set("url", "https://refused.invalid/m/")),
        "192.0.2.0/24 plain secure inside");
    Path hosts = Files.writeString(rig.folder.resolve("hosts"), "127.0.0.1 inside.invalid\n");
    try (ServerSocket proxy = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      serve(
          proxy,
          Map.of("plain.invalid", plain, "secure.invalid", secure, "misnamed.invalid", secure));
      rig.startJar(
          """
          mode = proxy, probes { enabled = true, path = f, timeout = 20s }, https-upgrade = always
          latency { timeout-floor = 20s, timeout-ceiling = 20s }, server.cors-origins = ["*"]
          """,
          "-Djdk.net.hosts.file=" + hosts,
          "-Dhttp.proxyHost=127.0.0.1",
          "-Dhttp.proxyPort=" + proxy.getLocalPort(),
          "-Dhttps.proxyHost=127.0.0.1",
          "-Dhttps.proxyPort=" + proxy.getLocalPort(),
          "-Dhttp.nonProxyHosts=inside.*",
          "-Djavax.net.ssl.trustStore=" + rig.folder.resolve("secure.p12"),
          "-Djavax.net.ssl.trustStorePassword=" + Certificates.PASSWORD);

      for (String id : List.of("plain", "secure", "inside")) {
        rig.awaitState(id, "up");
      }
      Eventually.holds(
          () -> {
            assertThat(rig.status("misnamed").get("reason").getAsString()).contains("TLS");
            assertThat(rig.status("refused").get("reason").getAsString()).contains("refused");
          });
      Http.Answer answer = rig.get("/pub/f", CLIENT, "Origin: https://www.example.org");
      assertThat(answer.text()).isEqualTo("plain".repeat(100_000));
      assertThat(answer.head().headers("Access-Control-Allow-Origin")).containsExactly("*");
      assertThat(rig.get("/pub/?mirrorstats").header("Access-Control-Allow-Origin")).isNull();
      for (int i = 0; i < 3; i++) {
        assertThat(rig.get("/pub/f?avoid=plain", CLIENT).text())
            .isEqualTo("secure".repeat(100_000));
      }
    }
    assertThat(asked)
        .contains("HEAD http://plain.invalid/m/f HTTP/1.1")
        .containsOnlyOnce("CONNECT secure.invalid:443 HTTP/1.1")
        .noneMatch(line -> line.contains("inside"));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // each task ends when a socket closes
  private void serve(ServerSocket proxy, Map<String, FakeMirror> mirrors) {
    threads.submit(
        () -> {
          while (true) {
            Socket client = proxy.accept();
            threads.submit(() -> relay(client, mirrors));
          }
        });
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private long relay(Socket client, Map<String, FakeMirror> mirrors) throws IOException {
    Http.Head head = Http.Head.read(client.getInputStream());
    asked.add(head.line());
    boolean tunnels = head.word(0).equals("CONNECT");
    FakeMirror mirror = mirrors.get(URI.create((tunnels ? "//" : "") + head.word(1)).getHost());
    try (client) {
      if (mirror == null) {
        client.getOutputStream().write("HTTP/1.0 403 No\r\n\r\nNo.".getBytes(UTF_8));
        return 0;
      }
      try (Socket out = new Socket(client.getInetAddress(), URI.create(mirror.url()).getPort())) {
        String opening = tunnels ? "HTTP/1.0 200 Connection established" : head.line();
        (tunnels ? client : out).getOutputStream().write((opening + "\r\n\r\n").getBytes(UTF_8));
        threads.submit(() -> out.getInputStream().transferTo(client.getOutputStream()));
        return client.getInputStream().transferTo(out.getOutputStream());
      }
    }
  }
}
