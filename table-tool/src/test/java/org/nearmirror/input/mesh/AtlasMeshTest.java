package org.nearmirror.input.mesh;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.input.Inputs;
import org.nearmirror.input.Reporter;
import org.nearmirror.testing.Needs;
import org.nearmirror.tool.ToolRun;

class AtlasMeshTest {
  private static final String ANCHORS = "anchors/?page_size=500";
  private static final String SECOND_PAGE = "anchors/?page=2&page_size=500";
  private static final String MEASUREMENTS =
      "anchor-measurements/?include=measurement&page_size=500";
  private static final String MESH =
      """
      from,from_latitude,from_longitude,to,to_latitude,to_longitude,ms
      192.0.2.2,52.5,2.0,192.0.2.1,51.5,1.0,7.25
      192.0.2.1,51.5,1.0,192.0.2.2,52.5,2.0,8.0
      """;

  @TempDir Path folder;

  private final Map<String, String> answers = new ConcurrentHashMap<>();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final List<Duration> pauses = new CopyOnWriteArrayList<>();
  private final AtomicInteger refusals = new AtomicInteger();
  private final StringWriter log = new StringWriter();
  private HttpServer server;
  private URI api;

  @BeforeEach
  void start() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/api/v2/", this::answer);
    server.start();
    api = URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/api/v2");
    // The link names another server, which must not be asked.
    answers.put(ANCHORS, page("\"http://127.0.0.1:9/api/v2/" + SECOND_PAGE + "\"", anchor(1)));
    answers.put(
        SECOND_PAGE,
        page(
            "null",
            anchor(2),
            anchor(3).replace("false", "true"),
            "{\"ip_v4\":null,\"geometry\":null}"));
    answers.put(MEASUREMENTS, measurements(2));
    answers.put(
        "measurements/1/latest/",
        List.of(ping(1, 1, 0.1), ping(2, 1, 7.254), ping(3, 1, 5), ping(99, 1, 5)).toString());
    answers.put(
        "measurements/2/latest/",
        "{\"1\":"
            + List.of(
                ping(1, 2, -1), ping(1, 2, 8), ping(1, 2, 9), ping(1, 2, 3).replace("177", "170"))
            + "}");
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String request = exchange.getRequestURI().toString().substring("/api/v2/".length());
      requests.add(request);
      String body = answers.get(request);
      if (request.contains("latest") && refusals.getAndDecrement() > 0) {
        exchange.getResponseHeaders().set("Retry-After", "7");
        exchange.sendResponseHeaders(429, -1);
      } else if (body == null) {
        exchange.sendResponseHeaders(404, -1);
      } else {
        exchange.sendResponseHeaders(200, 0);
        exchange.getResponseBody().write(body.getBytes(UTF_8));
      }
    }
  }

  private static String page(String next, String... results) {
    return "{\"next\":" + next + ",\"results\":" + List.of(results) + "}";
  }

  private static String anchor(int i) {
    return """
        {"probe":%1$d,"ip_v4":"192.0.2.%1$d","is_disabled":false,"geometry":{"coordinates":[%1$d,5%1$d.5]}}"""
        .formatted(i);
  }

  /** Lists wanted measurements from 1 up, the first of them as a link, and then unwanted ones. */
  private static String measurements(int count) {
    String link =
        "{\"is_mesh\":true,\"type\":\"ping\",\"measurement\":\"http://127.0.0.1:9/api/v2/measurements/1/\"}";
    return page(
        "null",
        IntStream.rangeClosed(1, count)
            .mapToObj(id -> id == 1 ? link : measurement(id))
            .collect(Collectors.joining(",")),
        measurement(901).replace("true", "false"),
        measurement(902).replace("ping", "traceroute"),
        measurement(903).replace(":4", ":6"),
        measurement(904).replace(":2}", ":4}"));
  }

  private static String measurement(int id) {
    return """
        {"is_mesh":true,"type":"ping","measurement":{"id":%d,"af":4,"status":{"id":2}}}"""
        .formatted(id);
  }

  private static String ping(int from, int to, double ms) {
    return """
        {"type":"ping","prb_id":%d,"dst_addr":"192.0.2.%d","min":%s,"timestamp":1772366400}"""
        .formatted(from, to, ms);
  }

  private Path fetch(String name) {
    Path file = folder.resolve(name);
    AtlasMesh.fetch(api, file, new Reporter(new PrintWriter(log), false), pauses::add);
    return file;
  }

  private static String text(Path file) throws IOException {
    try (InputStream in = Inputs.open(file)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  @Test
  void theCommandWritesThePingsAmongWorkingAnchorsAndShowsTheTerms() throws IOException {
    Path file = folder.resolve("mesh.csv.gz");
    assertThat(ToolRun.of("mesh", "fetch", "-o", file, "--api", api).succeeded().err())
        .contains("Commercial use", "2 RTTs to 2 anchors");
    assertThat(Files.readAllBytes(file)).startsWith(0x1f, 0x8b);
    assertThat(text(file)).isEqualTo(MESH);
    assertThat(Mesh.read(List.of(file), Reporter.silent()).hosts()).hasSize(2);
    assertThat(requests).containsExactlyInAnyOrderElementsOf(answers.keySet());
  }

  @Test
  void requestsAreSpacedAndWaitAsLongAsTheyAreAskedTo() {
    refusals.set(2);
    assertThat(fetch("mesh.csv")).hasContent(MESH);
    assertThat(pauses).filteredOn(Duration.ofSeconds(7)::equals).hasSize(2);
    assertThat(pauses).filteredOn(Duration.ofMillis(200)::equals).hasSameSizeAs(requests);
  }

  @Test
  void aServerThatKeepsRefusingIsLeftAloneAndTheOldFileStays() throws IOException {
    Path old = Files.writeString(folder.resolve("mesh.csv"), "old");
    answers.put(MEASUREMENTS, measurements(500));
    refusals.set(Integer.MAX_VALUE);
    assertThatThrownBy(() -> fetch("mesh.csv")).hasMessageContainingAll("HTTP 429", "unchanged");
    assertThat(requests).hasSizeLessThan(30);
    assertThat(old).hasContent("old");
  }

  @Test
  void aFewMeasurementsMayFailButNotMany() {
    answers.put("measurements/3/latest/", "[]");
    answers.put("measurements/4/latest/", "[]");
    answers.put(MEASUREMENTS, measurements(5));
    assertThat(fetch("mesh.csv")).hasContent(MESH);
    assertThat(log.toString()).contains("warning: 1 of 5 measurements failed");
    answers.put("measurements/4/latest/", "[{\"type\":");
    assertThatThrownBy(() -> fetch("mesh.csv")).hasMessageContaining("2 of 5");
  }

  @Test
  void anotherServerAndEndlessPagesAreRefused() {
    answers.put(SECOND_PAGE, answers.get(ANCHORS));
    assertThatThrownBy(() -> fetch("mesh.csv")).hasMessageContaining("never end");
    answers.put(ANCHORS, "<html>Welcome to our Wi-Fi</html>");
    assertThatThrownBy(() -> fetch("mesh.csv")).hasMessageContaining("not JSON");
    answers.put(ANCHORS, page("null", "{},".repeat(300_000) + "{}"));
    assertThatThrownBy(() -> fetch("mesh.csv")).hasMessageContaining("more than 500000 values");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void atlasOwnAnswersAreUnderstood() throws IOException {
    answers.put(ANCHORS, text(Needs.data("mesh/atlas-anchors.json.gz")));
    answers.put(SECOND_PAGE, page("null", anchor(1).replace("192.0.2.1", "203.119.111.139")));
    answers.put(MEASUREMENTS, measurements(1));
    answers.put(
        "measurements/1/latest/",
        text(Needs.data("mesh/atlas-pings.ndjson.gz")).lines().toList().toString());
    assertThat(text(fetch("mesh.csv")))
        .contains("\n185.34.2.114,25.6251285,55.8088856,203.119.111.139,");
  }
}
