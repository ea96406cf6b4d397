package org.nearmirror.example;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorList;
import org.nearmirror.table.Table;
import org.nearmirror.testing.Needs;

/**
 * From a real access log and the whole Internet's routes to a placement, a table and a redirect.
 */
class PlacementIT {
  private static final Path CANDIDATES = Needs.project("examples/placement/candidates.csv");
  private static final Pattern LISTENING = Pattern.compile("Listening on (http://\\S+/)");

  /** One of the log's clients. */
  private static final String CLIENT = "83.149.9.1";

  @TempDir Path folder;

  @Test
  void aLogLeadsToARedirectToOneOfTheChosenSites() throws Exception {
    List<String> data =
        List.of(
            "--mirrors=" + CANDIDATES,
            "--routing=" + Needs.data("as-graph/20240101.as-rel.txt.bz2"),
            "--routing=" + Needs.data("prefixes/routeviews-rv2-20240101-1200.pfx2as.gz"),
            "--routing=" + Needs.data("prefixes/ip2asn-v6-202312.tsv.gz"));

    String placed =
        Program.tool(
            folder,
            "place",
            data,
            "--log=" + Needs.data("placement/access.log.gz"),
            "--keep=nuremberg",
            "-k4",
            "--json");
    JsonObject placement = json(placed);
    List<String> sites =
        placement.getAsJsonArray("sites").asList().stream().map(JsonElement::getAsString).toList();
    assertThat(sites).hasSize(4).contains("nuremberg");
    assertThat(placement.get("lowerBound")).isEqualTo(placement.get("value"));
    assertThat(placed).contains("access.log.gz:8899", "read 9999 requests");

    Files.writeString(folder.resolve("sites.json"), placement.toString());
    Program.tool(folder, "compile", data, "--placement=sites.json", "--output=mirrors.nmt");
    assertThat(Table.open(folder.resolve("mirrors.nmt")).mirrors())
        .extracting(Mirror::id)
        .containsExactlyInAnyOrderElementsOf(sites);

    JsonObject bestTier =
        json(Program.tool(folder, "lookup", "mirrors.nmt", CLIENT, "--json"))
            .getAsJsonArray("tiers")
            .get(0)
            .getAsJsonObject();
    Files.writeString(
        folder.resolve("site.conf"),
        """
        nearmirror {
          table = mirrors.nmt
          trusted-proxies = ["127.0.0.1"]
          probes.enabled = false
          server { host = "127.0.0.1", port = 0 }
        }
        """);
    try (Program server =
        Program.start(
            folder, Program.java(Program.THIS_JAVA), "-jar", Program.SERVER, "site.conf")) {
      String base = server.await(LISTENING);
      HttpURLConnection request =
          (HttpURLConnection) URI.create(base + "a.iso").toURL().openConnection(Proxy.NO_PROXY);
      request.setInstanceFollowRedirects(false);
      request.setRequestProperty("X-Forwarded-For", CLIENT);

      assertThat(request.getResponseCode()).isEqualTo(302);
      String id = request.getHeaderField("X-Mirror");
      assertThat(bestTier.getAsJsonArray("mirrors")).map(JsonElement::getAsString).contains(id);
      assertThat(MirrorList.read(CANDIDATES))
          .filteredOn(mirror -> mirror.id().equals(id))
          .map(mirror -> mirror.url() + "a.iso")
          .containsExactly(request.getHeaderField("Location"));
    }
  }

  /** Returns the result of a command, which follows its warnings. */
  private static JsonObject json(String output) {
    return JsonParser.parseString(output.substring(output.indexOf("{\""))).getAsJsonObject();
  }
}
