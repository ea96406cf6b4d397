package org.nearmirror.benchmark;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.eclipse.jetty.util.IO;
import org.nearmirror.file.FileStamp;
import org.nearmirror.inventory.FileHashes;
import org.nearmirror.inventory.InventoryWriter;
import org.nearmirror.inventory.ScannedMirror;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.Table;

/**
 * Redirects a second, beside servers that answer a constant 302. A contestant is a kind of server,
 * with a table alone, or with an ending: "-all" has all that {@code init} switches on, "-recheck"
 * adds {@code origin.recheck-after} to that, "-logged" an access log, and "-origin" has an origin
 * and a trace file but no inventory. With "@FOLDER" behind it, it comes from the build in that
 * folder, with that build's table.
 */
public final class Redirects {
  private static final List<String> SERVERS =
      List.of("bare-nginx", "bare-handler", "server", "server-all", "server-recheck");
  private static final List<String> FILTERS =
      List.of("bare-filter", "filter", "filter-all", "filter-recheck");
  private static final int REQUESTS = 100_000;
  private static final int FILES = 2_000;

  private Redirects() {}

  /** Arguments: the contestants, the yardstick first. With none, servers race and then filters. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path folder = Files.createDirectories(Workload.folder().resolve("redirects"));
    // A stat costs more for each folder on the way, so the origin is as deep as /srv/pub.
    Path origin = Files.createTempDirectory("origin");
    try {
      publish(origin);
      for (List<String> names :
          args.length > 0 ? List.of(List.of(args)) : List.of(SERVERS, FILTERS)) {
        race(names, folder, origin);
      }
    } finally {
      IO.delete(origin);
    }
  }

  private static void race(List<String> names, Path folder, Path origin)
      throws IOException, InterruptedException {
    Path table = Workload.table(400, true);
    writeInventory(folder.resolve("files.nmi"), origin, Table.open(table).mirrors());
    try (Race race = new Race(folder)) {
      race.startMirrors(origin);
      for (String name : names) {
        String[] parts = name.split("@", 2);
        String kind = parts[0].replaceFirst("-(origin|all|recheck|logged)$", "");
        if (name.equals("bare-nginx")) {
          race.addNginx(name, "", "return 302 " + Workload.url(1) + Workload.path(1) + ";");
        } else if (name.equals("nginx")) {
          race.addNginx(
              name,
              "set_real_ip_from 127.0.0.1; real_ip_header X-Forwarded-For; include "
                  + export(table)
                  + ";",
              "location ~ ^/pub/(.*) { add_header Cache-Control \"private, no-cache\"; return 302 $nearmirror$1; }");
        } else if (parts.length == 1) {
          race.addJetty(name, kind, settings(name, table, origin));
        } else {
          Path build = Path.of(parts[1], "benchmarks", "target");
          race.addJetty(
              name,
              kind,
              settings(parts[0], build.resolve("workload").resolve(table.getFileName()), origin),
              build.resolve("classes") + ":" + Files.readString(build.resolve("classpath")));
        }
        awaitRedirect(race.port(name));
      }
      String[] options = {"-c64", "-s", script(folder).toString()};
      race.run("/", options);
      race.runOnAThirdOfTheCore("/", options);
    }
  }

  private static String settings(String name, Path table, Path origin) {
    String plain =
        "table = \"%s\", prefix = /pub/, trusted-proxies = [\"127.0.0.1\"]\n".formatted(table);
    String withOrigin = plain + "origin.root = \"%s\"\n".formatted(origin);
    String all =
        withOrigin
            + "inventory.file = files.nmi, stats.folder = stats-%s, retry-window = 30s, origin.listings = true, documents.mirrors = true\n"
                .formatted(name);
    return switch (name.substring(name.lastIndexOf('-') + 1)) {
      case "origin" -> withOrigin + "freshness.trace-file = TIME";
      case "all" -> all;
      case "recheck" -> all + "origin.recheck-after = 1s";
      case "logged" -> all + "server.access-log = access.log";
      default -> plain;
    };
  }

  private static void publish(Path origin) throws IOException {
    for (int i = 0; i < FILES; i++) {
      Path file = origin.resolve(Workload.path(i));
      Files.createDirectories(requireNonNull(file.getParent()));
      Files.writeString(file, "package " + i);
    }
    Files.writeString(origin.resolve("index.html"), "mirror");
    Files.writeString(origin.resolve("TIME"), Instant.now().getEpochSecond() + "\n");
  }

  /**
   * As a scan would, without asking one nginx for 800,000 files: each mirror lacks a file in
   * twenty.
   */
  private static void writeInventory(Path file, Path origin, List<Mirror> mirrors)
      throws IOException {
    List<InventoryWriter.Entry> entries = new ArrayList<>();
    for (int i = 0; i < FILES; i++) {
      Path path = origin.resolve(Workload.path(i));
      entries.add(
          new InventoryWriter.Entry(
              Workload.path(i), FileStamp.of(path), FileHashes.of(path, false), false));
    }
    Instant now = Instant.now();
    List<ScannedMirror> scanned =
        mirrors.stream()
            .map(
                mirror ->
                    new ScannedMirror(
                        mirror.id(),
                        mirror.urls(),
                        "",
                        now,
                        "rsync",
                        null,
                        FILES * 19 / 20,
                        FILES / 20,
                        0,
                        List.of()))
            .toList();
    new InventoryWriter(
            now,
            scanned,
            entries,
            entry ->
                IntStream.range(0, mirrors.size())
                    .filter(mirror -> (entry + mirror) % 20 > 0)
                    .collect(BitSet::new, BitSet::set, BitSet::or))
        .write(file);
  }

  private static Path export(Path table) throws IOException, InterruptedException {
    Path geo = table.resolveSibling(table.getFileName() + ".geo");
    List<String> command =
        List.of(
            Workload.JAVA,
            "-jar",
            Data.project("table-tool/target/table-tool.jar").toString(),
            "export",
            "--format",
            "nginx",
            "-o",
            geo.toString(),
            table.toString());
    if (!Files.exists(geo) && new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
      throw new IOException("failed: " + command);
    }
    return geo;
  }

  /** wrk would count a file from the origin as a success too. */
  private static void awaitRedirect(int port) throws IOException, InterruptedException {
    for (int tries = 0; tries < 100; tries++) {
      HttpURLConnection connection =
          (HttpURLConnection)
              URI.create("http://127.0.0.1:" + port + "/pub/" + Workload.path(0))
                  .toURL()
                  .openConnection();
      connection.setInstanceFollowRedirects(false);
      if (connection.getResponseCode() == 302) {
        return;
      }
      Thread.sleep(100);
    }
    throw new IOException("no redirect on port " + port);
  }

  /**
   * The requests are made beforehand, so that wrk has little to do. Each run goes on past those of
   * the last, or {@code retry-window} would take them all for second tries.
   */
  private static Path script(Path folder) throws IOException {
    List<String> clients = Workload.clients(REQUESTS);
    Path requests =
        Files.write(
            folder.resolve("requests"),
            IntStream.range(0, REQUESTS)
                .mapToObj(i -> "/pub/" + Workload.path(i) + " " + clients.get(i))
                .toList());
    return Files.writeString(
        folder.resolve("requests.lua"),
        """
        local requests, last = {}, 0
        function init(arguments)
          last = tonumber(arguments[1])
          for line in io.lines("%s") do
            local path, client = line:match("(%%S+) (%%S+)")
            requests[#requests + 1] = "GET " .. path .. " HTTP/1.1\\r\\nHost: download.example.org\\r\\n"
              .. "User-Agent: wrk\\r\\nAccept: */*\\r\\nX-Forwarded-For: " .. client .. "\\r\\n\\r\\n"
          end
        end
        function request()
          last = last %% #requests + 1
          return requests[last]
        end
        """
            .formatted(requests));
  }
}
