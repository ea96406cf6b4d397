package org.nearmirror.scanning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.scanning.OddMirror.forEver;
import static org.nearmirror.scanning.OddMirror.say;
import static org.nearmirror.scanning.OddMirror.status;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.output.scan.ScanOptions;
import org.nearmirror.testing.Needs;

/** Mirrors that loop, drip, never end, or ask for a rest. */
class OddMirrorScanTest {
  private static final ScanOptions IMPATIENT =
      new ScanOptions(Set.of(), 16, 10_000, Duration.ofSeconds(3), Duration.ofMinutes(2));

  private static final String FILE_A = "-rw-r--r-- 1 ftp ftp 10 Mar 04  2021 a\r\n";

  private final List<OddMirror> servers = new ArrayList<>();
  private ScannedSite site;

  @BeforeEach
  void newSite(@TempDir Path folder) throws IOException {
    site = new ScannedSite(folder);
    for (String path : List.of("a", "b", "d/a", "d/b")) {
      site.publish(path, 10);
    }
  }

  @AfterEach
  void stop() throws IOException {
    for (OddMirror server : servers) {
      server.close();
    }
  }

  private OddMirror web(String id, OddMirror.Quirk quirk, String... moreUrls) throws IOException {
    OddMirror server = new OddMirror(site.origin);
    server.quirk = quirk;
    servers.add(server);
    List<String> urls = new ArrayList<>(List.of(moreUrls));
    urls.add(server.url("http"));
    site.mirror(id, urls);
    return server;
  }

  private OddMirror talking(OddMirror.Talk talk) throws IOException {
    servers.add(new OddMirror(talk));
    return servers.get(servers.size() - 1);
  }

  private static OddMirror.Quirk pages(OddMirror.Quirk page) {
    return (path, out) -> (path.isEmpty() || path.endsWith("/")) && page.answer(path, out);
  }

  /** An FTP server that agrees to everything, and sends its listings from a port. */
  private String ftp(int dataPort) throws IOException {
    return ftp(dataPort, "220 Hello", Map.of(), new ArrayList<>());
  }

  private String ftp(int dataPort, String greeting, Map<String, String> own, List<String> heard)
      throws IOException {
    Map<String, String> replies =
        new HashMap<>(
            Map.of(
                "FEAT", "500 No",
                "USER", "331 Go on",
                "PWD", "257 \"/\"",
                "PASV", "227 (127,0,0,1,%d,%d)".formatted(dataPort / 256, dataPort % 256),
                "LIST", "150 Here"));
    replies.putAll(own);
    return talking(
            (in, out) -> {
              say(out, greeting + "\r\n");
              for (String line = in.readLine(); line != null; line = in.readLine()) {
                heard.add(line);
                say(out, replies.getOrDefault(line.split(" ", 2)[0], "230 Yes") + "\r\n");
              }
            })
        .url("ftp");
  }

  private int sending(String listing) throws IOException {
    return talking((in, out) -> say(out, listing)).port();
  }

  @Test
  void ftpServersGreetAndSpellAsTheyLike() throws Exception {
    List<String> heard = new CopyOnWriteArrayList<>();
    Map<String, String> replies =
        Map.of("FEAT", "211-Features\r\n UTF8\r\n211 End", "LIST", "125 Here\r\n226 Done");
    OddMirror.Quirk plain = (path, out) -> false;
    web("mute", plain, ftp(sending(FILE_A), "220 ", replies, heard));
    web("proud", plain, ftp(sending(FILE_A), "220-We have\r\n10 Gbit/s\r\n220 Hi", replies, heard));

    assertThat(site.scan(IMPATIENT).mirrors())
        .hasSize(2)
        .allSatisfy(row -> assertThat(row.line()).contains("\tok\tftp\thas 4 of 4 files"));
    assertThat(heard).containsSubsequence("OPTS UTF8 ON", "LIST");
  }

  /** Most of what these leave out is really gone, so no sample would show the rest. */
  @Test
  void aListingThatMayLeaveFilesOutProvesNoneMissing() throws Exception {
    List<String> pruned = IntStream.range(0, 100).mapToObj(i -> "old" + i).toList();
    for (String path : pruned) {
      site.publish(path, 10);
    }
    OddMirror.Quirk prunes = (path, out) -> path.startsWith("old") && status(out, "404 Gone");
    Map<String, String> cut = Map.of("LIST", "150 Here\r\n226 Output truncated to 1 matches");
    Map<String, String> whole = Map.of("LIST", "150 Here\r\n226 Done");
    web("cut", prunes, ftp(sending(FILE_A), "220 Hi", cut, new ArrayList<>()));
    web("odd", prunes, ftp(sending(FILE_A + "b\r\n"), "220 Hi", whole, new ArrayList<>()));
    OddMirror.Quirk stored =
        pages((path, out) -> status(out, "200 OK\r\nETag: \"1\"") && say(out, "<a href=a>a</a>"));
    web("stored", (path, out) -> stored.answer(path, out) || prunes.answer(path, out));

    site.scan(IMPATIENT);

    for (String id : List.of("cut", "odd", "stored")) {
      assertThat(site.summary(id).method()).isEqualTo(id.equals("stored") ? "index" : "ftp");
      assertThat(site.lacking(id)).as(id).isEqualTo(pruned);
    }
  }

  @Test
  void aFoldersListingMayHave8MebibytesAndMoreForEachEntryOfTheOrigin() throws Exception {
    String line = FILE_A.replace(" a\r", " " + "x".repeat(200) + "\r");
    String listing = line.repeat(9_000_000 / line.length());
    Map<String, String> replies = Map.of("LIST", "125 Here\r\n226 Done");
    web("long", (path, out) -> false, ftp(sending(listing), "220 Hi", replies, new ArrayList<>()));

    site.scan(IMPATIENT);

    // The top folder has three entries, at 1,000 bytes each.
    assertThat(site.messages.toString())
        .contains("long cannot be listed by ftp: its answer is longer than 8391608 bytes");
    assertThat(site.lacking("long")).isEmpty();
  }

  @Test
  void aListingThatNeverEndsGivesPlaceToHead() throws Exception {
    Needs.program("rsync");
    OddMirror.Quirk plain = (path, out) -> false;
    OddMirror silent = talking((in, out) -> Thread.sleep(Long.MAX_VALUE));
    String text = "x".repeat(1 << 16);
    web("endless", pages((path, out) -> status(out, "200 OK") && forEver(out, text, 0)));
    web("drips", pages((path, out) -> status(out, "200 OK") && forEver(out, "<a href=a>", 50)));
    web(
        "drips-head",
        pages((path, out) -> say(out, "HTTP/1.1 200 OK\r\nA: ") && forEver(out, "a", 50)));
    web("circles", pages((path, out) -> status(out, "302 Found\r\nLocation: /" + path + "x/")));
    web("rsync-silent", plain, silent.url("rsync") + "m/");
    web("ftp-bad-port", plain, ftp(99_999));
    web("ftp-silent", plain, silent.url("ftp"));
    web(
        "ftp-greets",
        plain,
        talking((in, out) -> forEver(out, "220-Hello\r\n".repeat(999), 0)).url("ftp"));
    web("ftp-drips", plain, ftp(talking((in, out) -> forEver(out, "x\r\n", 50)).port()));
    web("ftp-one-line", plain, ftp(talking((in, out) -> forEver(out, text, 0)).port()));

    assertThat(site.scan(IMPATIENT).mirrors())
        .hasSize(10)
        .allSatisfy(row -> assertThat(row.line()).contains("\tok\thead\thas 4 of 4 files"));
    assertThat(site.messages.toString())
        .contains(
            "rsync-silent cannot be listed by rsync: no answer within 3000 ms",
            "ftp-silent cannot be listed by ftp: no answer within 3000 ms",
            "ftp-greets cannot be listed by ftp: its answer is longer than",
            "ftp-drips cannot be listed by ftp: its answer came too slowly",
            "ftp-one-line cannot be listed by ftp: its answer is not a listing");
  }

  @Test
  void noPageLeadsTheScanOnOrOut() throws Exception {
    OddMirror other = new OddMirror(site.origin);
    servers.add(other);
    String page =
        "<a href=d/>d/</a> <a href=loop/>loop/</a> <a href=../>..</a> <a href=a>a</a> <a href=%sd/>d/</a>"
            .formatted(other.url("http"));
    OddMirror mirror = web("m", pages((path, out) -> status(out, "200 OK") && say(out, page)));

    site.scan();

    assertThat(site.lacking("m")).isEmpty();
    assertThat(mirror.requests)
        .filteredOn(line -> line.matches(".*[ /]"))
        .containsExactly("GET ", "GET d/");
    assertThat(other.requests).isEmpty();
  }

  @Test
  void aMirrorThatAnswersEverythingAlikeHasNothing() throws Exception {
    for (int i = 0; i < 600; i++) {
      site.publish("many/" + i, 10);
    }
    OddMirror parked =
        web(
            "parked",
            (path, out) -> status(out, "200 OK\r\nContent-Length: 10") && say(out, "Buy me now"));

    site.scan();

    assertThat(site.summary("parked").missing()).isEqualTo(604);
    assertThat(site.summary("parked").failure()).contains("none of the 500 files");
    assertThat(parked.requests.stream().filter(line -> line.startsWith("HEAD")).distinct())
        .hasSize(500);
  }

  @Test
  void waitsAsLongAsABusyMirrorAsks() throws Exception {
    List<Long> times = new CopyOnWriteArrayList<>();
    web(
        "busy",
        (path, out) ->
            path.equals("b")
                && times.add(System.nanoTime())
                && times.size() <= 2
                && status(out, times.size() == 1 ? "429 Wait\r\nRetry-After: 1" : "429 Wait"));
    OddMirror away = web("away", (path, out) -> status(out, "503 Wait\r\nRetry-After: 3000"));
    web("one-error", (path, out) -> path.equals("b") && status(out, "500 Oops"));

    site.scan();

    assertThat(site.lacking("busy")).isEmpty();
    assertThat(times.get(1) - times.get(0)).isGreaterThan(1_000_000_000);
    assertThat(away.requests).hasSize(1);
    assertThat(site.summary("away").failure()).contains("busy", "Retry-After 3000 s");
    assertThat(site.lacking("one-error")).containsExactly("b");
    assertThat(site.summary("one-error").unchecked()).isOne();
    assertThat(site.summary("one-error").failure()).contains("HTTP 500");
  }

  @Test
  void keepsToItsRateAndItsTime() throws Exception {
    for (int i = 0; i < 100; i++) {
      site.publish("many/" + i, 10);
    }
    OddMirror mirror = web("m", (path, out) -> false);
    ScanOptions slow =
        new ScanOptions(Set.of(), 1, 20, Duration.ofSeconds(30), Duration.ofSeconds(1));

    site.scan(slow);

    assertThat(mirror.requests.stream().map(line -> line.split(" ", 2)[1]).distinct())
        .hasSizeLessThanOrEqualTo(21);
    assertThat(site.summary("m").failure()).contains("its time ran out");
    assertThat(site.summary("m").files() + site.summary("m").unchecked()).isEqualTo(104);
  }
}
