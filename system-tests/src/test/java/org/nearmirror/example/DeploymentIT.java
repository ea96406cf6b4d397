package org.nearmirror.example;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.nearmirror.testing.Needs;

/** The demo, the nightly job and the pair of servers behind HAProxy. */
@Execution(ExecutionMode.CONCURRENT)
class DeploymentIT {
  @TempDir Path folder;

  @Test
  void theDemoDownloadsFromEachMirror() throws Exception {
    assertThat(
            Program.run(
                folder,
                Program.java(Program.THIS_JAVA),
                "-cp",
                System.getProperty("java.class.path"),
                Demo.class.getName(),
                Needs.project(""),
                folder))
        .containsPattern("192.0.2.7 .*Hello from frankfurt")
        .containsPattern("198.51.100.7 .*Hello from sao-paulo")
        .containsPattern("2001:db8:a::7 .*Hello from singapore")
        .containsPattern("10.1.2.3 .*Hello from frankfurt")
        .contains("Stopped");
  }

  @Test
  void theDeployScriptCopiesOnlyAGoodTable() throws Exception {
    Examples.copy("sample/mirrors.conf", folder);
    Examples.copy("sample/irr.db", folder);
    Files.writeString(
        folder.resolve("sources.conf"),
        "mirrors = mirrors.conf, routing = [irr.db], max-change = 0.2");
    assertThat(deploy("missing/a.nmt", "b.nmt")).isOne();
    assertThat(folder.resolve("b.nmt")).hasSameBinaryContentAs(folder.resolve("live.nmt"));
    Path server = Files.createDirectory(folder.resolve("server"));
    assertThat(deploy("b.nmt", "server")).isZero();
    assertThat(server.toFile().list()).containsExactly("live.nmt");

    Examples.copy("sample/irr.db", folder, "route:    192.0.2.0/24", "");
    assertThat(deploy("c.nmt")).isOne();
    assertThat(folder.resolve("c.nmt")).doesNotExist();
    assertThat(folder.resolve("live.nmt")).hasSameBinaryContentAs(folder.resolve("b.nmt"));
  }

  private int deploy(String... targets) throws Exception {
    Map<String, String> environment =
        Map.of(
            "TABLE_TOOL",
            Program.TOOL.toString(),
            "PATH",
            Program.THIS_JAVA.resolve("bin") + ":" + System.getenv("PATH"));
    try (Program script =
        Program.start(
            folder,
            environment,
            Needs.program("sh"),
            Examples.file("nightly/deploy"),
            "sources.conf",
            "live.nmt",
            List.of(targets))) {
      return script.finish();
    }
  }

  @Test
  void systemdAcceptsTheUnits() throws Exception {
    Path service =
        Examples.copy(
            "nightly/nearmirror-table.service",
            folder,
            "/opt/nearmirror",
            Examples.file("nightly"));
    Path timer = Examples.copy("nightly/nearmirror-table.timer", folder);
    assertThat(Program.run(folder, Needs.program("systemd-analyze"), "verify", service, timer))
        .doesNotContain("nearmirror-table");
  }

  @Test
  void aFullDiskLeavesTheOldTableWhole() throws Exception {
    Path table = Files.writeString(folder.resolve("live.nmt"), "the old table");
    // A limit on the size of files fails a write as a full disk does.
    try (Program tool =
        Program.start(
            folder,
            Needs.program("sh"),
            "-c",
            "ulimit -f 100; exec \"$@\"",
            "sh",
            Program.java(Program.THIS_JAVA),
            "-jar",
            Program.TOOL,
            "compile",
            "--mirrors",
            Examples.file("sample/mirrors.conf"),
            "--routing",
            Examples.file("sample/irr.db"),
            "-o",
            table)) {
      assertThat(tool.finish()).isOne();
      assertThat(tool.output()).contains("not written");
    }
    assertThat(table).hasContent("the old table");
    assertThat(folder).isDirectoryNotContaining("glob:**.part");
  }

  @Test
  void twoServersBehindHaproxyAgreeAndOneIsEnough() throws Exception {
    Path haproxy = Needs.program("haproxy");
    int front = Program.freePort();
    int one = Program.freePort();
    int two = Program.freePort();
    Path balancer =
        Examples.copy(
            "haproxy/two-servers.cfg",
            folder,
            ":8081 ",
            ":" + one + " ",
            ":8082 ",
            ":" + two + " ",
            "bind :::80 v4v6",
            "bind 127.0.0.1:" + front + "\n  http-request set-src req.hdr_ip(X-Forwarded-For)");
    try (SampleSite site = new SampleSite(folder)) {
      Path config =
          Examples.copy(
              "haproxy/site.conf",
              folder,
              "/var/lib/nearmirror",
              folder,
              "  prefix",
              "  status.allow = [\"127.0.0.1\"]\n  prefix");
      try (Program first = server(config, one);
          Program second = server(config, two)) {
        first.listeningOn(one);
        second.listeningOn(two);
        try (Program proxy = Program.start(folder, haproxy, "-db", "-n", 100, "-f", balancer)) {
          proxy.listeningOn(front);
          site.isServedOn(front);
          first.close();
          site.isServedOn(front);
        }
      }
    }
  }

  private Program server(Path config, int port) throws IOException {
    return Program.start(
        folder,
        Map.of("PORT", "" + port),
        Program.java(Program.THIS_JAVA),
        "-jar",
        Program.SERVER,
        config);
  }
}
