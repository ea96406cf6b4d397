package org.nearmirror.serving;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.nearmirror.example.Program;

/** From a spreadsheet to a live site by {@code init}. */
class NewSiteIT extends WithRig {
  private static final String CITIES =
      """
      network,latitude,longitude,country,city
      192.0.2.0/24,50.94,6.96,DE,"Cologne (Lindenthal, Cologne)"
      198.51.100.0/24,-23.55,-46.63,BR,Sao Paulo
      203.0.113.0/24,48.85,2.35,FR,Paris
      """;

  private FakeMirror vendor;
  private Path site;

  private record Run(int status, String output) {}

  @BeforeEach
  void createMirrors() throws IOException {
    near = rig.mirror("cologne");
    far = rig.mirror("brazil");
    vendor = rig.mirror("vendor");
    rig.publish("iso/a.iso", "0123456789");
    rig.publish("iso/new.iso", "new");
    near.copy(rig.origin);
    far.put("iso/a.iso", "0123456789");
    Files.writeString(
        rig.folder.resolve("mirrors.csv"),
        "Name;URL;City;Country\r\nRhein;%s;Köln;Germany\r\nPaulista;%s;São Paulo;Brazil\r\n"
            .formatted(near.url(), far.url()),
        UTF_16);
    Files.writeString(rig.folder.resolve("cities.csv"), CITIES);
    site = rig.folder.resolve("my site");
  }

  private Run tool(Object... arguments) throws Exception {
    Map<String, String> environment =
        Map.of("XDG_CACHE_HOME", rig.folder.resolve("cache").toString());
    try (Program tool =
        Program.start(
            rig.folder,
            environment,
            Program.java(Program.THIS_JAVA),
            "-jar",
            Program.TOOL,
            List.of(arguments))) {
      return new Run(tool.finish(), tool.output());
    }
  }

  private Run init(Object... more) throws Exception {
    return tool(
        "init", "mirrors.csv", "--root", "origin", "--prefix", "/pub/", "-o", site, List.of(more));
  }

  @Test
  void thePrintedCommandGivesTheRightRedirectsThoughSomeDownloadsFail() throws Exception {
    vendor.put("cities.csv", CITIES);
    vendor.put("asn.csv", "<html>Please log in to this network</html>");
    int port = Program.freePort();

    Run init =
        init(
            "--geo",
            vendor.url() + "cities.csv",
            "--routing",
            vendor.url() + "asn.csv",
            "--api",
            vendor.url(),
            "--port",
            port);

    assertThat(init.status()).as(init.output()).isZero();
    assertThat(init.output())
        .contains(
            "placed at Cologne",
            "placed at Sao Paulo",
            "Going on without clients' AS numbers",
            "Going on without a mesh",
            "RIPE",
            "2 of 2 mirrors answer",
            "The site is ready.",
            "<filter>");
    String command = init.output().strip().lines().reduce((earlier, last) -> last).orElseThrow();
    try (Program server =
        Program.start(rig.folder, "sh", "-c", "exec " + command).listeningOn(port)) {
      assertThat(location(port, "a.iso", "203.0.113.1"))
          .as(server.output())
          .isEqualTo(near.url() + "iso/a.iso");
      assertThat(location(port, "a.iso", "198.51.100.1")).isEqualTo(far.url() + "iso/a.iso");
      assertThat(location(port, "new.iso", "198.51.100.1")).isEqualTo(near.url() + "iso/new.iso");
      assertThat(Http.send(port, "GET", "/pub/?mirrormetrics").text())
          .contains("nearmirror_problems 0.0");
    }
    byte[] table = Files.readAllBytes(site.resolve("mirrors.nmt"));
    assertThat(tool("compile", "--config", site.resolve("sources.conf")).status()).isZero();
    assertThat(site.resolve("mirrors.nmt")).hasBinaryContent(table);
    assertThat(tool("doctor", site.resolve("site.conf")).output())
        .doesNotContain("warning", "error");
  }

  private static String location(int port, String name, String client) throws IOException {
    return Http.send(port, "GET", "/pub/iso/" + name, "X-Forwarded-For: " + client).location();
  }

  @Test
  void initReplacesNothingAndAFailedOneLeavesNothingInTheWay() throws Exception {
    Run failed = init("--offline", "--geo", "no-such.csv");
    assertThat(failed.status()).isEqualTo(1);
    assertThat(failed.output()).contains("no-such.csv: no such file");
    assertThat(site).isEmptyDirectory();

    Files.writeString(site.resolve("site.conf"), "mine");
    Run refused = init("--offline");

    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.output()).contains("site.conf: exists");
    assertThat(site.resolve("site.conf")).hasContent("mine");
  }
}
