package org.nearmirror.serving;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.serving.Rig.CLIENT;
import static org.nearmirror.serving.Rig.named;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.testing.Eventually;

/**
 * The standalone server's short cut for plain redirects, against a server that has none because it
 * keeps an access log. Both must say the same, byte for byte.
 */
class QuickConnectionIT {
  private static final String LAST = "GET /up HTTP/1.1\r\nHost: h\r\nConnection: close\r\n\r\n";
  private static final List<String> METHODS = List.of("HEAD", "POST", "get", "OPTIONS", "\r\nGET");
  private static final List<String> VERSIONS = List.of("HTTP/1.0", "HTTP/1.2", "http/1.1", "");
  private static final List<String> TARGETS =
      List.of(
          ("/ /up /pub /pub/ /pub/none /pub/small /pub/a.iso?x=1 /pub/a.iso?avoid=a /pub/a.iso#x"
                  + " /pub/g++.deb /pub/g%2b%2B.deb /pub/a%20b /pub/a%2 /pub/%zz /pub/%2e%2e/x"
                  + " /pub/../pub/a.iso /pub//a.iso //pub/a.iso /pub/a.iso;v=1 /pub/a%00 /pub/a\\b"
                  + " /pub/café /pub/a.iso.sha256 http://h/pub/a.iso /other *")
              .split(" "));
  private static final List<String> HEADERS =
      List.of(
          "Host: second",
          "x-forwarded-for:198.51.100.1  ",
          "X-Forwarded-For: 10.0.0.1",
          "X-Forwarded-For:",
          "X-Forwarded-Proto: https",
          "Forwarded: for=198.51.100.1;proto=https",
          "Connection: keep-alive",
          "Connection: Keep-Alive, close",
          "Connection: close",
          "Content-Length: 0",
          "Content-Length: 5",
          "Content-Length : 5",
          "Transfer-Encoding: chunked",
          "Upgrade: h2c",
          "Expect: more",
          "Range: bytes=1-",
          "If-None-Match: *",
          " folded",
          "Tab:\ta",
          "No colon",
          ": no name",
          "Bare: a\nHost: b",
          "Bare: a\rb",
          "Nul: \0",
          "Latin: é",
          "Long: " + "x".repeat(5_000),
          "Huge: " + "x".repeat(9_000),
          "Many: 1\r\n".repeat(30) + "Many: 2");
  private static final List<String> HOSTS =
      List.of("H:80", "h:8080", "h:", "h:0", "h:65536", "h:8x", "[::1]", "a b", "", "a.invalid");

  private static Rig quick;
  private static Rig jetty;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    quick = new Rig(Adapter.NO_SITE, folder);
    jetty = new Rig(Adapter.NO_SITE, Files.createDirectory(folder.resolve("jetty")));
    for (String name : List.of("a.iso", "g++.deb", "a b", "counted.iso")) {
      quick.publish(name, "large enough for a mirror");
    }
    quick.publish("small", "small");
    quick.publish("counted", "small");
    Certificates.make(quick, "own");
    start(quick, "server.tls { certificate = own.crt, key = own.key, port = 0 }");
    start(jetty, "server.access-log = access.log");
  }

  private static void start(Rig rig, String more) throws Exception {
    rig.table(
            List.of(named("a"), named("b").set("url", "https://b.invalid/m/")),
            "192.0.2.0/24 a b",
            "198.51.100.0/24 b a")
        .startJar(
            """
            origin { root = "%s", min-size = 10 }, stats.folder = stats, reload-interval = 1s
            server { health-path = /up, front-page = true }
            %s
            """
                .formatted(quick.origin, more),
            "-XX:TieredStopAtLevel=1");
    for (String name : List.of("a.iso", "g++.deb", "a%20b", "counted.iso")) {
      Eventually.holds(
          () -> assertThat(rig.get("/pub/" + name + "?sha256").status()).isEqualTo(200));
    }
  }

  @AfterAll
  static void stop() throws Exception {
    quick.close();
    jetty.close();
  }

  private static String plain(String name) {
    return "GET /pub/" + name + " HTTP/1.1\r\nHost: h\r\n" + CLIENT + "\r\n\r\n";
  }

  private static String odd(Random random) {
    StringBuilder request =
        new StringBuilder()
            .append(sometimes(random, METHODS, "GET") + " ")
            .append(sometimes(random, TARGETS, sometimes(random, TARGETS, "/pub/a.iso")) + " ")
            .append(sometimes(random, VERSIONS, "HTTP/1.1") + "\r\n")
            .append(random.nextInt(30) > 0 ? "Host: " + sometimes(random, HOSTS, "h") : "A: b")
            .append("\r\n" + CLIENT + "\r\n");
    while (random.nextInt(5) < 2) {
      request.append(HEADERS.get(random.nextInt(HEADERS.size())) + "\r\n");
    }
    return request + "\r\n";
  }

  private static String sometimes(Random random, List<String> others, String usual) {
    return random.nextInt(7) == 0 ? others.get(random.nextInt(others.size())) : usual;
  }

  /** Sends each piece by a write of its own, and returns all that comes back, but for the dates. */
  private static String exchange(Rig rig, List<String> pieces, long pause) throws Exception {
    try (Socket socket = new Socket()) {
      socket.setReceiveBufferSize(4096);
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(30_000);
      socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), rig.port()));
      var unused = CompletableFuture.runAsync(() -> send(socket, pieces));
      Thread.sleep(pause);
      return new String(socket.getInputStream().readAllBytes(), ISO_8859_1)
          .replaceAll("Date: .* GMT", "Date:");
    }
  }

  private static void send(Socket socket, List<String> pieces) {
    try {
      for (String piece : pieces) {
        socket.getOutputStream().write(piece.getBytes(ISO_8859_1));
        Thread.sleep(pieces.size() > 1 ? 2 : 0);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static String answersTo(String redirected) throws Exception {
    return exchange(jetty, List.of(redirected + LAST), 0).split("HTTP/1.1 200", -1)[0];
  }

  @Test
  void oddRequestsAmongPlainOnesGetJettysAnswers() throws Exception {
    Random random = new Random(18);
    String first = answersTo(plain("a.iso"));
    for (int i = 0; i < 600; i++) {
      String rest = odd(random) + plain("g++.deb") + LAST;
      assertThat(exchange(quick, List.of(plain("a.iso") + rest), 0))
          .as(rest)
          .startsWith("HTTP/1.1 302 Found")
          .isEqualTo(first + exchange(jetty, List.of(rest), 0));
    }
  }

  @Test
  void curlTakesBothWaysOnOneTlsConnection() throws Exception {
    String url = "https://127.0.0.1:" + Certificates.port(quick) + "/pub/{a.iso,small,g++.deb}";
    String format = "%{http_code} %{num_connects} %{redirect_url};";

    assertThat(
            quick.run(
                "curl", "-sS", "--http1.1", "--cacert", "own.crt", "-H", CLIENT, "-w", format, url))
        .contains(
            "302 1 https://b.invalid/m/a.iso;",
            "small200 0 ;",
            "302 0 https://b.invalid/m/g++.deb;");
  }

  @Test
  void requestsMayBeCutAnywhere() throws Exception {
    String requests = plain("a.iso") + plain("small") + plain("a%20b") + LAST;
    String expected = exchange(jetty, List.of(requests), 0);
    assertThat(expected).contains("Link: ", "Digest: ", "\r\n\r\nsmall", "/m/a%20b\r\n");
    for (int cut = 1; cut < requests.length() - LAST.length(); cut++) {
      assertThat(exchange(quick, List.of(requests.substring(0, cut), requests.substring(cut)), 0))
          .as("cut at %d", cut)
          .isEqualTo(expected);
    }
  }

  @Test
  void aClientThatIsSlowToReadGetsEveryAnswerInOrder() throws Exception {
    // Writes of whole requests, so that the short cut is taken until the socket is full.
    List<String> pieces = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      pieces.add((plain("a.iso") + plain("g++.deb")).repeat(32));
    }
    pieces.add(LAST);
    String pair = answersTo(plain("a.iso") + plain("g++.deb"));

    String answers = exchange(quick, pieces, 1_500);

    assertThat(answers.startsWith(pair.repeat(300 * 32))).isTrue();
    assertThat(answers).endsWith("ok\n");
  }

  @Test
  void eachDownloadIsCountedOnceWhoeverAnswers() throws Exception {
    for (int i = 0; i < 5; i++) {
      assertThat(exchange(quick, List.of(plain("counted.iso"), plain("counted"), LAST), 0))
          .containsSubsequence("302 Found", "small", "ok\n");
    }

    assertThat(quick.get("/pub/counted.iso?stats").text()).contains("\"Total\": 5\n");
    assertThat(quick.get("/pub/counted?stats").text()).contains("\"Total\": 5\n");
  }
}
