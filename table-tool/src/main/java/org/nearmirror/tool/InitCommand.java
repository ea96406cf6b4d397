package org.nearmirror.tool;

import java.io.File;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.input.fetch.Downloads;
import org.nearmirror.input.mesh.AtlasMesh;
import org.nearmirror.setup.Diagnosis;
import org.nearmirror.setup.NewSite;
import org.nearmirror.setup.SitePlan;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "init",
    description = {
      "Makes a site from a list of mirrors: gets free data, compiles, scans, and writes the settings.",
      "Ends by printing the command that serves. It replaces no file."
    },
    footer = {
      "  table-tool init mirrors.csv --root /srv/pub --prefix /pub/ -o site",
      "  table-tool init mirrors.csv --root /srv/pub --geo city.mmdb --offline -o site"
    })
final class InitCommand extends ToolCommand {
  private static final String SERVER_JAR = "nearmirror-server.jar";

  @Parameters(
      paramLabel = "MIRRORS",
      description =
          "CSV of names, URLs, cities and countries, or any list that 'mirrors import' reads.")
  private String mirrors;

  @Option(
      names = "--root",
      required = true,
      paramLabel = "FOLDER",
      description = "Your own copy of the files.")
  private Path root;

  @Option(
      names = "--prefix",
      paramLabel = "PATH",
      description = "Where those files are in your site's URLs. Default: /.")
  private String prefix = "/";

  @Option(
      names = "--geo",
      paramLabel = "FILE",
      description = "Geolocation, as a file or URL. Default: DB-IP City Lite.")
  private List<String> geo = new ArrayList<>();

  @Option(
      names = "--routing",
      paramLabel = "FILE",
      description = "Routing data, as a file or URL. Default: DB-IP ASN Lite.")
  private List<String> routing = new ArrayList<>();

  @Option(
      names = "--mesh",
      paramLabel = "FILE",
      description = "A mesh of RTTs, as a file or URL. Default: from RIPE Atlas.")
  private List<String> mesh = new ArrayList<>();

  @Option(
      names = "--api",
      paramLabel = "URL",
      description = "RIPE Atlas' API, as for 'mesh fetch'.")
  private URI api = URI.create(AtlasMesh.DEFAULT_API);

  @Option(
      names = "--offline",
      description = "Download nothing and look up no address. The mirrors are still contacted.")
  private boolean offline;

  @Option(
      names = {"-o", "--output"},
      required = true,
      paramLabel = "FOLDER",
      description = "Where the site's files go.")
  private Path folder;

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The standalone server's port. Default: 8080.")
  private int port = 8080;

  @Mixin private CacheOption cache;

  @Override
  public Integer call() {
    if (offline
        && Stream.of(List.of(mirrors), geo, routing, mesh)
            .flatMap(List::stream)
            .anyMatch(Downloads::isUrl)) {
      throw usage("--offline downloads nothing; give files instead of URLs");
    }
    SitePlan plan =
        new SitePlan(
            mirrors,
            root.toAbsolutePath().normalize(),
            prefix,
            port,
            geo,
            routing,
            mesh,
            api,
            offline,
            cache.given(),
            folder);
    NewSite.Made made;
    try (Downloads downloads = cache.open(this)) {
      made = NewSite.create(plan, downloads, cache.digests(this), reporter());
    }
    Path site = made.settings().toAbsolutePath().normalize();
    reporter().clearProgress();
    out()
        .print(
            """

        %s To check it again:

          table-tool doctor %s

        To serve it from a servlet container, put nearmirror-filter-all.jar in WEB-INF/lib and
        these lines in web.xml:

          <filter>
            <filter-name>nearmirror</filter-name>
            <filter-class>org.nearmirror.filter.MirrorFilter</filter-class>
            <async-supported>true</async-supported>
            <init-param><param-name>config</param-name><param-value>%s</param-value></init-param>
          </filter>
          <filter-mapping><filter-name>nearmirror</filter-name><url-pattern>/*</url-pattern></filter-mapping>

        Or serve it at http://127.0.0.1:%d%s with:

          java -jar %s %s
        """
                .formatted(
                    verdict(made.findings()),
                    forShell(site),
                    site.toString().replace("&", "&amp;").replace("<", "&lt;"),
                    port,
                    SettingsSource.of(site).load().prefix(),
                    forShell(serverJar()),
                    forShell(site)));
    return 0;
  }

  /** The findings themselves may have scrolled out of sight by now. */
  private static String verdict(List<Diagnosis> findings) {
    Diagnosis worst = Collections.max(findings, Comparator.comparing(Diagnosis::level));
    return switch (worst.level()) {
      case OK -> "The site is ready.";
      case WARNING -> "The site is ready, but read the warnings of step 4.";
      case ERROR ->
          "The site is written, but it cannot redirect until you mend the error of step 4.";
    };
  }

  /**
   * The server's jar is beside this one once installed, and in proxy-plugin's target in a build.
   */
  private static Path serverJar() {
    Path own =
        Path.of(System.getProperty("java.class.path").split(File.pathSeparator, 2)[0])
            .toAbsolutePath();
    return Stream.of(SERVER_JAR, "../../proxy-plugin/target/" + SERVER_JAR)
        .map(name -> own.resolveSibling(name).normalize())
        .filter(Files::exists)
        .findFirst()
        .orElse(Path.of(SERVER_JAR));
  }

  private static String forShell(Path path) {
    String text = path.toString();
    return text.matches("[\\w./:@+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
