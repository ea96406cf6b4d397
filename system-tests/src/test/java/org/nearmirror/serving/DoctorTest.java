package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.nearmirror.input.Reporter;
import org.nearmirror.setup.Diagnosis;
import org.nearmirror.setup.Doctor;
import org.nearmirror.tool.EmbeddedTool;

/** What {@code doctor} says of a site that {@code init} has made, and {@code init} of its own. */
class DoctorTest extends WithRig {
  private Path site;
  private Path list;

  @BeforeEach
  void writeAList() throws IOException {
    near = rig.mirror("near");
    rig.publish("iso/a.iso", "0123456789");
    near.copy(rig.origin);
    Files.writeString(
        rig.folder.resolve("cities.csv"),
        """
        network,latitude,longitude,country,city
        192.0.2.0/24,50.94,6.96,DE,Cologne
        198.51.100.0/24,-23.55,-46.63,BR,Sao Paulo
        """);
    site = Files.createDirectory(rig.folder.resolve("site"));
    list =
        Files.writeString(
            site.resolve("mirrors.conf"),
            """
            mirrors = [
              { id = good, url = "%s", location = [50.9, 7.0] }
              { id = astray, url = "%sm/", location = [35.7, 139.7], addresses = [198.51.100.1] }
            ]
            """
                .formatted(near.url(), near.url()));
  }

  private EmbeddedTool tool(Object... arguments) {
    return EmbeddedTool.run(
        Map.of("XDG_CACHE_HOME", rig.folder.resolve("cache").toString()),
        Stream.of(arguments).map(Object::toString).toArray(String[]::new));
  }

  private EmbeddedTool init(Path root, String option) {
    return tool("init", list, "--root", root, "--offline", option, "-o", site);
  }

  private EmbeddedTool init() {
    EmbeddedTool init = init(rig.origin, "--geo=" + rig.folder.resolve("cities.csv"));
    assertThat(init.status()).as(init.err()).isZero();
    return init;
  }

  /** Returns what it prints, having checked its exit status. */
  private String doctor(int status) {
    EmbeddedTool doctor = tool("doctor", site.resolve("site.conf"));
    assertThat(doctor.status()).as(doctor.out() + doctor.err()).isEqualTo(status);
    return doctor.out();
  }

  private void change(String settings) throws IOException {
    Files.writeString(
        site.resolve("site.conf"), "nearmirror { " + settings + " }\n", StandardOpenOption.APPEND);
  }

  @Test
  void whatIsOldOrDoubtfulGetsAWarning() throws Exception {
    assertThat(init().out()).contains("The site is ready, but read the warnings");
    Files.setLastModifiedTime(list, FileTime.from(Instant.now().plusSeconds(5)));
    Files.setLastModifiedTime(
        site.resolve("files.nmi"), FileTime.from(Instant.now().minus(Duration.ofDays(3))));

    assertThat(doctor(0))
        .contains(
            "older than its mirror list",
            "the inventory is 3 days old",
            "km from where geolocation puts its address",
            "give it the url " + near.url() + "\n")
        .doesNotContain("knows no client", "has no place");
  }

  @Test
  void theSitesFolderStandsForItsSettings() {
    init();

    assertThat(tool("doctor", site).out()).startsWith("ok: " + site.resolve("site.conf"));
  }

  @Test
  void swappedCoordinatesAreToldFromAWrongPlace() throws Exception {
    Files.writeString(list, Files.readString(list).replace("35.7, 139.7", "-46.6, -23.6"));
    init();

    assertThat(doctor(0)).contains("swapped; write [-23.6, -46.6]").doesNotContain("km from");
  }

  @Test
  void aCertificateNearItsEndGetsAWarningAndOneThatCannotServeAnError() throws Exception {
    init();
    rig.run(
        "openssl",
        ("req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 5 -subj /CN=localhost"
                + " -keyout site/key.pem -out site/cert.pem")
            .split(" "));
    change("server.tls { certificate = cert.pem, key = key.pem }");

    assertThat(doctor(0)).contains("expires in 4 days", "see that it is renewed automatically");
    assertThat(daysLater(4)).anyMatch(line -> line.matches("warning: .*expires in .*renew it.*"));
    assertThat(daysLater(6)).anyMatch(line -> line.matches("error: .*the certificate expired.*"));

    Certificates.make(rig, "other");
    change("server.tls.key = \"../other.key\"");
    assertThat(doctor(1)).contains("is not the key of");
  }

  private Stream<String> daysLater(int days) {
    Instant later = Instant.now().plus(Duration.ofDays(days));
    return Doctor.examine(site.resolve("site.conf"), later, Reporter.silent()).stream()
        .map(Diagnosis::line);
  }

  @Test
  void aTraceFileThatNoMirrorHasIsAnError() throws Exception {
    init();
    change("freshness.trace-file = TIME");

    assertThat(doctor(1)).contains("HTTP 404 for TIME");
  }

  @Test
  void aPrefixThatDoublesTheMirrorsPathIsFoundEvenWithProbesOff() throws Exception {
    init();
    Files.move(rig.origin, Files.createDirectory(rig.folder.resolve("above")).resolve("m"));
    change("origin.root = \"../above\", mirrors.astray.enabled = false");
    String doubles = "prefix doubles its path, as in " + near.url() + "m/";

    assertThat(doctor(1)).contains(doubles + "iso/", "add m/ to prefix");

    int asked = near.calls.size();
    change("probes.enabled = false");
    assertThat(doctor(0)).contains(doubles, "add m/ to prefix");
    assertThat(near.calls).hasSize(asked);
  }

  @Test
  void aFileOrFolderThatCannotBeReadIsAnError() throws Exception {
    init();
    for (String name : List.of("iso/a.iso", "iso")) {
      Path closed = rig.origin.resolve(name);
      Files.setPosixFilePermissions(closed, Set.of());
      assertThat(doctor(1)).contains(closed + " cannot be read");
      Files.setPosixFilePermissions(closed, PosixFilePermissions.fromString("rwxr-xr-x"));
    }
  }

  @Test
  void aTableThatKnowsNoNetworkGetsAWarning() throws Exception {
    Files.writeString(list, Files.readString(list).replace(", addresses = [198.51.100.1]", ""));
    init(rig.origin, "--prefix=/pub/");

    assertThat(doctor(0)).contains("warning: the table knows no client's network");
  }

  @Test
  void aMirrorWithNoPlaceGetsAWarning() throws Exception {
    Files.writeString(list, Files.readString(list).replace(", location = [50.9, 7.0]", ""));
    String warning = "warning: mirror \"good\": it has no place";

    assertThat(init().err()).contains(warning);
    assertThat(doctor(0)).contains(warning);
  }

  @Test
  void initCallsNoSiteReadyThatHasNoFiles() throws Exception {
    EmbeddedTool init = init(Files.createDirectory(rig.folder.resolve("empty")), "--prefix=/pub/");

    assertThat(init.err()).contains("error: origin.root: no file was found");
    assertThat(init.out()).contains("cannot redirect").doesNotContain("ready");
  }

  @Test
  void initNamesABadFlagAndLeavesOnlyTheList() {
    assertThat(init(rig.origin, "--port=99999").err()).contains("error: --port: give");
    assertThat(init(rig.origin, "--prefix=http://a.invalid/").err()).contains("error: --prefix: ");
    assertThat(site.toFile().list()).containsExactly("mirrors.conf");
  }

  @Test
  void initPutsNoSettingsWhereALinkedRootWouldPublishThem() throws IOException {
    Path link = Files.createSymbolicLink(rig.folder.resolve("link"), rig.origin);
    site = rig.origin.resolve("new/site");

    assertThat(init(link, "--prefix=/pub/").err()).contains("is inside --root");
    assertThat(site).doesNotExist();
  }
}
