package org.nearmirror.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigObject;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.example.Program;
import org.nearmirror.file.InputException;
import org.nearmirror.testing.Eventually;

/** The keys, flags, URLs, headers, JSON and metrics of a server. */
final class ServerNames {
  private static final List<String> CHOICES =
      List.of(
          "mode = redirect",
          "mode = proxy",
          "mode = proxy, selection = fastest",
          "selection = nearest",
          "forwarding-header = auto",
          "forwarding-header = forwarded",
          "forwarding-header = x-forwarded-for",
          "https-upgrade = never",
          "https-upgrade = last-resort",
          "https-upgrade = always");

  /** A method, a target and perhaps a header. */
  private static final String REQUESTS =
      """
      GET /pub/a.iso
      HEAD /pub/a.iso
      GET /pub/a.iso?avoid=fra
      GET /pub/a.iso X-Forwarded-For: 198.51.100.1
      GET /pub/a.iso Forwarded: for=198.51.100.1
      GET /pub/a.iso X-Forwarded-Proto: https
      GET /pub/a.iso Accept: application/metalink4+xml
      GET /pub/a.iso Accept: application/metalink+xml
      GET /pub/a.iso.meta4
      GET /pub/a.iso?meta4
      GET /pub/a.iso.metalink
      GET /pub/a.iso?metalink
      GET /pub/a.iso.sha256
      GET /pub/a.iso?sha256
      GET /pub/a.iso.mirrorlist
      GET /pub/a.iso?mirrorlist
      GET /pub/a.iso?mirrorlist&fromip=192.0.2.1 Accept: application/json
      GET /pub/a.iso?mirrorlist&fromip=nobody
      GET /pub/mirrors.txt
      GET /pub/local.txt
      GET /pub/local.txt Range: bytes=1-2
      GET /pub/local.txt If-None-Match: *
      GET /pub/missing.iso
      GET /pub/?mirrorstats
      GET /pub/?mirrorstats Accept: application/json
      GET /pub/?mirrormetrics
      """;

  /** Those whose values are the same on every run. */
  private static final List<String> STEADY_HEADERS = List.of("x-mirror", "cache-control", "digest");

  private static final Pattern LISTENING = Pattern.compile("Listening on (http://[\\d.:]+)/");
  private static final Pattern METRIC = Pattern.compile("(?m)^(# TYPE .*|\\w+\\{\\w+(?==))");

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Path folder;
  private final Names names;

  ServerNames(Path folder, Names names) {
    this.folder = folder;
    this.names = names;
  }

  void observe() throws Exception {
    addKeys("", ConfigFactory.parseResources("reference.conf").getObject("nearmirror"));
    for (String choice : CHOICES) {
      Path file = folder.resolve("choice.conf");
      Files.writeString(file, "nearmirror { table = mirrors.nmt, " + choice + " }");
      try {
        SettingsSource.of(file).load();
        names.add("setting", choice);
      } catch (InputException refused) {
        System.err.println(refused.getMessage());
      }
    }
    for (String arguments :
        List.of(
            "--check every-key.conf", "--check missing.conf", "--version", "--help", "-h", "-x")) {
      try (Program run = server(arguments)) {
        names.add("nearmirror-server " + arguments, "exit " + run.finish());
      }
    }
    try (Program server = server("site.conf")) {
      String url = server.await(LISTENING);
      Eventually.holds(
          () -> {
            assertThat(send(url, "GET /pub/?mirrormetrics").body())
                .contains("lag_seconds{mirror=\"fra\"", "lag_seconds{mirror=\"nyc\"");
            assertThat(send(url, "GET /pub/a.iso").headers().map()).containsKeys("Digest", "Link");
          });
      for (String request : REQUESTS.lines().toList()) {
        addResponse(request, send(url, request));
      }
    }
    try (Program server = server("proxy.conf")) {
      addResponse("proxied GET", send(server.await(LISTENING), "GET /pub/a.iso"));
    }
  }

  private void addKeys(String path, ConfigObject section) {
    section.forEach(
        (key, value) -> {
          names.add("setting", path + key);
          if (value instanceof ConfigObject inner) {
            addKeys(path + key + ".", inner);
          }
        });
  }

  private Program server(String arguments) throws IOException {
    return Program.start(
        folder,
        Program.java(Program.THIS_JAVA),
        "-jar",
        Program.SERVER,
        List.of(arguments.split(" ")));
  }

  private HttpResponse<String> send(String url, String line) throws Exception {
    String[] words = line.split(" ", 4);
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(url + words[1]))
            .method(words[0], HttpRequest.BodyPublishers.noBody());
    if (words.length > 2) {
      request.header(words[2].replace(":", ""), words[3]);
    }
    return client.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  private void addResponse(String request, HttpResponse<String> response) {
    names.add(request, "status " + response.statusCode());
    response
        .headers()
        .map()
        .forEach(
            (name, values) ->
                names.add(
                    request,
                    "header " + name + (STEADY_HEADERS.contains(name) ? " " + values : "")));
    String type = response.headers().firstValue("Content-Type").orElse("").replaceAll(";.*", "");
    if (!type.isEmpty()) {
      names.add(request, "type " + type);
    }
    if (type.equals("application/json")) {
      names.addJson(request, response.body());
    }
    METRIC.matcher(response.body()).results().forEach(metric -> names.add(request, metric.group()));
  }
}
