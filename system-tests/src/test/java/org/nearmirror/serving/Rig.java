package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.nearmirror.address.Prefix;
import org.nearmirror.example.Program;
import org.nearmirror.file.AtomicFile;
import org.nearmirror.input.RangeCollector;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorBuilder;
import org.nearmirror.table.CostUnit;
import org.nearmirror.table.Evidence;
import org.nearmirror.table.Ranking;
import org.nearmirror.table.TableWriter;
import org.nearmirror.testing.Eventually;
import org.nearmirror.testing.Needs;

/** A server under test, with its folder, table, configuration and mirrors. */
final class Rig implements AutoCloseable {
  /** The client for which {@link #rank} ranks. */
  static final String CLIENT = "X-Forwarded-For: 192.0.2.1";

  static final String PROBES = "probes { enabled = true, interval = 30ms, timeout = 2s }\n";

  /** Held, because a logger that nobody holds forgets its level. */
  private static final Logger JETTY = Logger.getLogger("org.eclipse.jetty");

  static {
    JETTY.setLevel(Level.WARNING);
  }

  final Path folder;
  final Path table;
  final Path config;
  final Path origin;
  private final Adapter adapter;
  private final List<FakeMirror> mirrors = new ArrayList<>();
  private Server server;
  private Process process;
  private int port;
  private String contextPath = "/";

  Rig(Adapter adapter, Path folder) throws IOException {
    this.adapter = adapter;
    this.folder = folder;
    table = folder.resolve("mirrors.nmt");
    config = folder.resolve("site.conf");
    origin = Files.createDirectories(folder.resolve("origin"));
  }

  /** Returns an entry whose host does not exist, for a server with probes off. */
  static MirrorBuilder named(String id) {
    return new MirrorBuilder().set("id", id).set("url", "http://" + id + ".invalid/m/");
  }

  FakeMirror mirror(String id) throws IOException {
    return adopt(new FakeMirror(id));
  }

  FakeMirror adopt(FakeMirror mirror) {
    mirrors.add(mirror);
    return mirror;
  }

  /** Writes a table that gives {@link #CLIENT} these mirrors, each in a tier of its own. */
  Rig rank(FakeMirror... ranked) {
    return table(
        Stream.of(ranked).map(FakeMirror::entry).toList(),
        "192.0.2.0/24 "
            + Stream.of(ranked).map(mirror -> mirror.id).collect(Collectors.joining(" ")));
  }

  Rig table(List<MirrorBuilder> entries, String... rows) {
    AtomicFile.write(table, out -> out.write(tableBytes(entries, rows)));
    return this;
  }

  /** Each row is a prefix and its tiers: "192.0.2.0/24 !a b,c d", where ! marks a declared tier. */
  static byte[] tableBytes(List<MirrorBuilder> entries, String... rows) {
    List<Mirror> list = entries.stream().map(MirrorBuilder::build).toList();
    List<String> ids = list.stream().map(Mirror::id).toList();
    TableWriter writer = new TableWriter(list, CostUnit.HOPS);
    RangeCollector ranges = new RangeCollector();
    for (String row : rows) {
      String[] words = row.split(" ", -1);
      List<Ranking.Tier> tiers = new ArrayList<>();
      for (int i = 1; i < words.length; i++) {
        List<Integer> members =
            Stream.of(words[i].replace("!", "").split(",")).map(ids::indexOf).toList();
        tiers.add(
            new Ranking.Tier(
                i - 1, words[i].startsWith("!") ? Evidence.DECLARED : Evidence.HOPS, members));
      }
      ranges.add(Prefix.parse(words[0]), writer.add(new Ranking(tiers)));
    }
    return writer.toBytes(ranges.build());
  }

  Rig under(String newContextPath) {
    contextPath = newContextPath;
    return this;
  }

  void configure(String settings) throws IOException {
    Files.writeString(
        config,
        """
        nearmirror {
          table = mirrors.nmt, prefix = /pub/, trusted-proxies = ["127.0.0.1", "10.0.0.0/8"]
          probes.enabled = false, reload-interval = 5ms, status.allow = ["127.0.0.1"]
          %s
        }
        """
            .formatted(settings));
  }

  Rig start(String settings) throws Exception {
    configure(settings);
    server = new Server();
    HttpConfiguration http = new HttpConfiguration();
    http.setUriCompliance(UriCompliance.UNSAFE); // so that it is Nearmirror that judges paths
    ServerConnector connector = new ServerConnector(server, new HttpConnectionFactory(http));
    connector.setHost("127.0.0.1");
    connector.setAcceptQueueSize(512);
    server.addConnector(connector);
    server.setHandler(adapter.handler(config, contextPath));
    server.setDynamic(false);
    server.start();
    port = connector.getLocalPort();
    return this;
  }

  /** Starts the packaged server in a JVM of its own. */
  Rig startJar(String settings, String... jvmOptions) throws Exception {
    configure("server.port = 0\n" + settings);
    List<String> command =
        new ArrayList<>(
            List.of(Program.THIS_JAVA.resolve("bin/java").toString(), "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of(jvmOptions));
    command.addAll(List.of("-jar", Program.SERVER.toString(), config.toString()));
    process =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("server.log").toFile())
            .start();
    Eventually.holds(
        () -> {
          Matcher listening =
              Pattern.compile("Listening on http://127.0.0.1:(\\d+)/").matcher(jarLog());
          assertThat(listening.find()).as(jarLog()).isTrue();
          port = Integer.parseInt(listening.group(1));
        });
    return this;
  }

  String jarLog() throws IOException {
    return Files.readString(folder.resolve("server.log"));
  }

  /** Runs an installed program in this folder, and returns its output if it succeeds. */
  String run(String program, String... arguments) throws Exception {
    Path output = folder.resolve("output");
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.concat(Stream.of(Needs.program(program).toString()), Stream.of(arguments))
                .toList());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.toLowerCase(Locale.ROOT).endsWith("_proxy"));
    builder.environment().put("APT_CONFIG", folder.resolve("apt.conf").toString());
    Process running =
        builder
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    boolean ended = running.waitFor(90, TimeUnit.SECONDS);
    running.destroyForcibly();
    assertThat(ended && running.exitValue() == 0)
        .as("%s: %s", program, Files.readString(output))
        .isTrue();
    return Files.readString(output);
  }

  int port() {
    return port;
  }

  String url() {
    return "http://127.0.0.1:" + port + "/pub/";
  }

  Path publish(String name, String content) throws IOException {
    Path file = origin.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, content);
  }

  Http.Answer get(String target, String... headers) throws IOException {
    return Http.send(port, "GET", target, headers);
  }

  /** Returns the mirror that {@link #CLIENT} gets for a file, or null. */
  String mirrorFor(String name) throws IOException {
    return get("/pub/" + name, CLIENT).mirror();
  }

  /** Returns a mirror's line of the status JSON. */
  JsonObject status(String id) throws IOException {
    return JsonParser.parseString(get("/pub/?mirrorstats", "Accept: application/json").text())
        .getAsJsonObject()
        .getAsJsonArray("mirrors")
        .asList()
        .stream()
        .map(JsonElement::getAsJsonObject)
        .filter(mirror -> mirror.get("id").getAsString().equals(id))
        .findFirst()
        .orElseThrow();
  }

  /** Returns the status page's problems, one a line. */
  String problems() throws IOException {
    return JsonParser.parseString(get("/pub/?mirrorstats", "Accept: application/json").text())
        .getAsJsonObject()
        .getAsJsonArray("problems")
        .asList()
        .stream()
        .map(JsonElement::getAsString)
        .collect(Collectors.joining("\n"));
  }

  void awaitState(String id, String state) throws Exception {
    Eventually.holds(
        () ->
            assertThat(status(id).get("state").getAsString())
                .as("%s", status(id))
                .isEqualTo(state));
  }

  void stop() throws Exception {
    if (server != null) {
      server.stop();
    }
    if (process != null) {
      process.destroy();
      process.waitFor();
    }
  }

  @Override
  public void close() throws Exception {
    stop();
    for (FakeMirror mirror : mirrors) {
      mirror.close();
    }
  }
}
