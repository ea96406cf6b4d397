package org.nearmirror.serving;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.nearmirror.testing.Eventually;
import org.nearmirror.testing.Needs;
import org.nearmirror.tool.EmbeddedTool;

/** The script in a real browser, on a page of another origin, and the table that follows. */
class MeasureScriptTest extends BothAdapters {
  private static final Map<String, Integer> DELAYS = Map.of("near", 90, "middle", 50, "far", 20);

  /**
   * It runs the script first as a visitor who saves data, and then again until times are good. Its
   * frame runs it with a coarse clock.
   */
  private static final String PAGE =
      """
      <!doctype html><title>Download</title>
      <script>
        Object.defineProperty(navigator, "connection", { value: { saveData: true }, configurable: true });
      </script>
      <script src="saver.js"></script>
      <script>
        delete navigator.connection;
        setInterval(() => document.head.append(Object.assign(document.createElement("script"), { src: "%1$s" })), 4000);
      </script>
      <script async src="%1$s"></script>
      <iframe srcdoc="<script>
        const now = performance.now.bind(performance);
        performance.now = () => Math.floor(now() / 10000) * 10000;
      </script><script src=coarse.js></script>"></iframe>
      """;

  @Test
  void browserTimesTheMirrorsAndIsThenSentToTheFastest() throws Exception {
    List<FakeMirror> mirrors =
        List.of(
            delayed("near", "text/html"),
            delayed("middle", "application/json"),
            delayed("far", "text/plain"));
    Files.writeString(
        rig.folder.resolve("mirrors.conf"),
        """
        mirrors = [
          { id = near, url = "%s", location = [50.1, 8.7] }
          { id = middle, url = "%s", location = [48.9, 2.4] }
          { id = far, url = "%s", location = [51.5, -0.1] }
        ]
        """
            .formatted(mirrors.stream().map(FakeMirror::url).toArray()));
    Files.writeString(
        rig.folder.resolve("geo.csv"), "network,latitude,longitude\n127.0.0.0/24,50.0,8.3\n");
    compile();
    rig.start("measuring { enabled = true, interval = 0s }");
    assertThat(rig.get("/pub/f").mirror()).isEqualTo("near");
    FakeMirror www = rig.mirror("www");
    String script = rig.get("/pub/?mirrormeasure.js").text();
    String page = PAGE.formatted(rig.url() + "?mirrormeasure.js");
    String plan =
        "{\"token\":\"t\",\"targets\":[{\"id\":\"www\",\"url\":\"timed\"}]}"
            .replace("timed", www.url() + "timed");
    www.behaviour =
        call ->
            call.reply(
                200,
                call.target.endsWith(".js") ? script : call.target.contains("?") ? plan : page,
                "Content-Type: " + (call.target.endsWith(".js") ? "text/javascript" : "text/html"),
                "Set-Cookie: a=b");

    Process browser = browse(www.url());
    try {
      Eventually.holds(
          () ->
              assertThat(leastExcess())
                  .hasSize(3)
                  .allSatisfy((id, ms) -> assertThat(ms).isBetween(0.0, 10.0)));
      Eventually.holds(
          () -> assertThat(www.calls).filteredOn(call -> call.target.endsWith("timed")).hasSize(5));
    } finally {
      List<ProcessHandle> children = browser.descendants().toList();
      browser.destroyForcibly().waitFor();
      children.forEach(ProcessHandle::destroyForcibly);
    }

    assertThat(www.downloads()).contains("/m/saver.js").doesNotContain("/m/saver.js?mirrormeasure");
    assertThat(www.calls).noneMatch(call -> call.method.equals("POST"));
    for (FakeMirror mirror : mirrors) {
      assertThat(mirror.calls)
          .allMatch(call -> call.method.equals("HEAD"))
          .allMatch(call -> call.head.header("Cookie") == null)
          .allMatch(call -> call.head.header("Referer") == null);
    }
    compile("--rtt", rig.folder.resolve("rtt").toString());
    Eventually.holds(() -> assertThat(rig.get("/pub/f").mirror()).isEqualTo("far"));
  }

  /**
   * Returns by how much each mirror's best report exceeds its delay. A loaded machine adds some.
   */
  private Map<String, Double> leastExcess() throws IOException {
    return Visitor.stored(rig).stream()
        .map(row -> row.split(",", -1))
        .collect(
            toMap(
                row -> row[1], row -> Double.parseDouble(row[2]) - DELAYS.get(row[1]), Math::min));
  }

  private FakeMirror delayed(String id, String type) throws Exception {
    FakeMirror mirror = rig.mirror(id);
    mirror.behaviour =
        call -> {
          Thread.sleep(DELAYS.get(id));
          call.reply(200, "{}", "Content-Type: " + type);
        };
    return mirror;
  }

  private void compile(String... more) {
    List<String> arguments = new ArrayList<>(List.of("compile", "-o", rig.table.toString()));
    arguments.addAll(List.of("--mirrors", rig.folder.resolve("mirrors.conf").toString()));
    arguments.addAll(List.of("--geo", rig.folder.resolve("geo.csv").toString()));
    arguments.addAll(List.of(more));
    EmbeddedTool run = EmbeddedTool.run(Map.of(), arguments.toArray(String[]::new));
    assertThat(run.status()).as(run.err()).isZero();
  }

  /** It stays open, since the script starts only when the page has loaded and is idle. */
  private Process browse(String url) throws Exception {
    Path chromium = Needs.program("chromium");
    return new ProcessBuilder(
            chromium.toString(),
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--no-first-run",
            "--no-proxy-server",
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
            "--remote-debugging-port=0",
            "--user-data-dir=" + rig.folder.resolve("profile"),
            url)
        .redirectErrorStream(true)
        .redirectOutput(rig.folder.resolve("chromium.log").toFile())
        .start();
  }
}
