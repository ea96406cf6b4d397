package org.nearmirror.example;

import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.example.Containers.classPath;
import static org.nearmirror.example.Containers.compile;
import static org.nearmirror.example.Containers.deploy;
import static org.nearmirror.example.Containers.jars;
import static org.nearmirror.example.Containers.portOf;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nearmirror.address.Address;
import org.nearmirror.table.Table;
import org.nearmirror.testing.Needs;

/**
 * The packaged jars in each container, every run in a JVM of its own. To save time the containers
 * take turns on Java 17 and 25, and one is redeployed fifty times; the properties {@code
 * nearmirror.java} and {@code nearmirror.redeployments} set these for all.
 */
@Execution(ExecutionMode.CONCURRENT)
class ContainersIT {
  private static final Path FILTER = Needs.project("filter/target/nearmirror-filter-all.jar");

  @TempDir static Path shared;
  private static SampleSite site;
  private static Path war;

  @TempDir Path folder;

  @BeforeAll
  static void buildTheWar() throws Exception {
    site = new SampleSite(shared);
    war = war(shared, site.config);
  }

  @AfterAll
  static void stopTheMirrors() {
    site.close();
  }

  private static Path war(Path folder, Path config) throws Exception {
    Path webXml = Examples.copy("war/web.xml", folder, "/etc/nearmirror/site.conf", config);
    Program.run(folder, Needs.program("sh"), Examples.file("war/build"), "ROOT.war", webXml);
    return folder.resolve("ROOT.war");
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({"tomcat-10.1, 17, 50", "tomcat-11, 25, 1", "jetty-ee10, 17, 1", "jetty-ee11, 25, 1"})
  void theWarRedirectsAndLeaksNothing(String container, int java, int usual) throws Exception {
    int redeployments = Integer.getInteger("nearmirror.redeployments", usual);
    try (Program program = deploy(folder, container, javaHome(java), war, redeployments)) {
      site.isServedOn(portOf(program));
      assertThat(program.succeed())
          .contains(redeployments + " redeployments left 0 class loaders and the threads []")
          .doesNotContain(
              "created a ThreadLocal",
              "thread named [nearmirror",
              "thread named [httpclient",
              "ClosedSelectorException",
              "NoClassDefFoundError",
              "Illegal access");
    }
  }

  @Test
  void theWarRedirectsFromAllTheRealIrrData() throws Exception {
    List<Object> routing = new ArrayList<>();
    try (Stream<Path> dumps = Files.list(Needs.data("irr"))) {
      dumps.sorted().forEach(dump -> routing.add(List.of("--routing", dump)));
    }
    Files.writeString(
        folder.resolve("mirrors.csv"),
        "id,url,asn\n"
            + Stream.of(3257, 174, 6939, 16509, 37100)
                .map(asn -> "as%s,http://127.0.0.1:9/as%s/,%s\n".formatted(asn, asn, asn))
                .collect(Collectors.joining()));
    Path table = folder.resolve("irr.nmt");
    Program.tool(folder, "compile", "--mirrors", "mirrors.csv", routing, "-o", table);
    Path irrWar =
        war(
            folder,
            Files.writeString(
                folder.resolve("site.conf"),
                "nearmirror { table = irr.nmt, trusted-proxies = [\"127.0.0.1\"], probes.enabled = false }"));
    Table compiled = Table.open(table);

    for (String container : List.of("tomcat-11", "jetty-ee10")) {
      try (Program program = deploy(folder, container, Program.THIS_JAVA, irrWar, 0)) {
        int port = portOf(program);
        Set<String> seen = new HashSet<>();
        for (String client : Examples.sampleAddresses(table, 100)) {
          List<Integer> best =
              compiled.ranking(compiled.find(Address.parse(client))).tiers().get(0).mirrors();
          String location = Examples.get(port, "/a.iso", client).location();
          assertThat(location)
              .as(client)
              .isIn(
                  best.stream()
                      .map(mirror -> compiled.mirrors().get(mirror).url() + "a.iso")
                      .toList());
          seen.add(location);
        }
        assertThat(seen).hasSizeGreaterThan(2);
      }
    }
  }

  @Test
  void springBootRegistersTheFilter() throws Exception {
    String classes =
        compile(
            folder,
            "spring-boot/src/main/java/org/example/SpringBootSite.java",
            classPath(FILTER, jars("spring-boot"), jars("tomcat-10.1")));
    int port = Program.freePort();
    serves(
        port,
        25,
        "-cp",
        classes,
        "org.example.SpringBootSite",
        "--site.conf=" + site.config,
        "--server.address=127.0.0.1",
        "--server.port=" + port);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({"jetty-12.0, 17", "jetty-12.1, 25"})
  void aJettySiteInJavaUsesTheHandler(String jetty, int java) throws Exception {
    String classes =
        compile(
            folder,
            "jetty/src/main/java/org/example/JettySite.java",
            classPath(jars(jetty), jars("handler")));
    int port = Program.freePort();
    serves(port, java, "-cp", classes, "org.example.JettySite", site.config, port);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({"jetty-12.0, 25", "jetty-12.1, 17"})
  void aJettySiteInXmlUsesTheHandler(String jetty, int java) throws Exception {
    int port = Program.freePort();
    serves(
        port,
        java,
        "-cp",
        classPath(jars(jetty), jars("handler")),
        "org.eclipse.jetty.xml.XmlConfiguration",
        "nearmirror.config=" + site.config,
        "jetty.http.port=" + port,
        Examples.file("jetty/site.xml"));
  }

  @Test
  void theJarsWorkAloneInAnEmptyFolder() throws Exception {
    int java = 25;
    for (Path file :
        List.of(
            Program.TOOL,
            Program.SERVER,
            site.mirrors,
            site.config,
            Examples.file("sample/irr.db"))) {
      Files.copy(file, folder.resolve(file.getFileName()));
    }
    assertThat(
            Program.run(
                folder,
                Program.java(javaHome(java)),
                "-jar",
                "table-tool.jar",
                "compile",
                "--mirrors",
                "mirrors.conf",
                "--routing",
                "irr.db",
                "-o",
                "mirrors.nmt"))
        .doesNotContain("WARNING");
    assertThat(folder.resolve("mirrors.nmt")).hasSameBinaryContentAs(site.table);
    serves(Program.freePort(), java, "-jar", "nearmirror-server.jar", "site.conf");
  }

  private void serves(int port, int java, Object... arguments) throws Exception {
    try (Program program =
        Program.start(
                folder, Map.of("PORT", "" + port), Program.java(javaHome(java)), List.of(arguments))
            .listeningOn(port)) {
      site.isServedOn(port);
      assertThat(program.output()).doesNotContain("Exception");
    }
  }

  private static Path javaHome(int usual) throws IOException {
    return Program.javaHome(Integer.getInteger("nearmirror.java", usual));
  }
}
