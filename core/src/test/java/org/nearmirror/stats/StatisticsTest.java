package org.nearmirror.stats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.h2.mvstore.DataUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.select.Visit;

class StatisticsTest {
  @TempDir Path root;

  private volatile Instant now = Instant.parse("2026-11-29T12:00:00Z");

  private CountingServer start(String folder) {
    return new CountingServer(root.resolve(folder), () -> now);
  }

  /** Returns every stored count, under "dimension name day". */
  private Map<String, Count> stored(String... folders) {
    Map<String, Count> all = new TreeMap<>();
    try (Snapshot snapshot =
        Snapshot.of(Arrays.stream(folders).map(root::resolve).toList(), Days.ALL)) {
      assertThat(snapshot.faults()).isEmpty();
      for (Dimension by : Dimension.values()) {
        snapshot
            .totals()
            .forEach(
                by,
                row ->
                    row.days().forEach((day, n) -> all.put(by + " " + row.name() + " " + day, n)));
      }
    }
    return all;
  }

  @Test
  void aDamagedLengthIsNotAllocated() throws IOException {
    YearMonth month = YearMonth.of(2026, 11);
    Path file = MonthFile.in(root, month);
    try (MonthFile counts = MonthFile.open(file, month, true)) {
      counts.add(Dimension.FILE, "QWERTY", month.atDay(1), new Count(1, 7));
      counts.commit();
    }
    byte[] good = Files.readAllBytes(file);
    int name = new String(good, ISO_8859_1).indexOf("QWERTY");

    for (int length : List.of(name - 1, name + "QWERTY".length())) {
      byte[] bad = good.clone();
      DataUtils.writeVarInt(ByteBuffer.wrap(bad).position(length), Integer.MAX_VALUE);
      Files.write(file, bad);
      assertThatThrownBy(() -> MonthFile.open(file, month, false))
          .rootCause()
          .hasMessageContaining("does not fit its page");
    }
  }

  @Test
  void aNegativeCountIsDamageWhateverItsChecksum() {
    YearMonth month = YearMonth.of(2026, 11);
    Path file = MonthFile.in(root, month);
    try (MonthFile counts = MonthFile.open(file, month, true)) {
      counts.add(Dimension.MIRROR, "fra", month.atDay(1), new Count(-5, 7));
      counts.commit();
    }

    try (Snapshot snapshot = Snapshot.of(List.of(root), Days.ALL)) {
      assertThat(snapshot.faults()).containsExactly(file + " is left out: it is damaged");
    }
  }

  @Test
  void twoServersAreExactOverThreadsRestartsAndTheEndOfAMonth() throws IOException {
    List<OriginFile> files =
        List.of(CountingServer.file(root, 7), CountingServer.file(root, 5L << 30));
    List<Mirror> mirrors =
        IntStream.range(0, 5).mapToObj(i -> CountingServer.mirror("m" + i).build()).toList();
    Map<String, Count> expected = new ConcurrentHashMap<>();
    for (int day = 0; day < 3; day++, now = now.plus(Duration.ofDays(1))) {
      String date = " " + now.toString().substring(0, 10);
      try (CountingServer a = start("a");
          CountingServer b = start("b")) {
        int seed = 10 * day;
        IntStream.range(0, 4)
            .mapToObj(
                thread ->
                    CompletableFuture.runAsync(
                        () -> {
                          Random random = new Random(seed + thread);
                          CountingServer server = thread % 2 == 0 ? a : b;
                          for (int i = 1; i <= 5_000; i++) {
                            String name = "d/é" + random.nextInt(1 + random.nextInt(3_000));
                            OriginFile file = files.get(random.nextInt(2));
                            Mirror mirror = mirrors.get(random.nextInt(5));
                            Country country = Country.all().get(random.nextInt(9));
                            server.get(name, file, mirror, country);
                            for (String key :
                                List.of(
                                    "FILE " + name,
                                    "MIRROR " + mirror.id(),
                                    "COUNTRY " + country)) {
                              expected.merge(key + date, new Count(1, file.size()), Count::plus);
                            }
                            if (i % (2_000 + 100 * thread) == 0) {
                              server.statistics.flush();
                            }
                          }
                        },
                        task -> new Thread(task).start()))
            .toList()
            .forEach(CompletableFuture::join);
        assertThat(a.problems.list()).isEmpty();
      }
    }
    assertThat(stored("a", "b", "a/../a")).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "GET  |                       | 1 | 1000",
        "HEAD |                       | 0 | 0",
        "GET  | bytes=0-              | 1 | 1000",
        "GET  | bytes=0-99            | 1 | 100",
        "GET  | bytes=0-0             | 0 | 1",
        "GET  | bytes=400-            | 0 | 600",
        "GET  | bytes=-10             | 0 | 10",
        "GET  | bytes=900-99999       | 0 | 100",
        "GET  | bytes=1000-           | 0 | 0",
        "GET  | bytes=10-19, 30-39    | 0 | 20",
        "GET  | bytes=1-,1-,1-        | 0 | 1000",
        "GET  | lines=3-4             | 1 | 1000"
      })
  void onlyARequestForTheStartIsADownload(String method, String range, int downloads, int bytes)
      throws IOException {
    assertThat(
            Transfer.of(CountingServer.visit(method, "f", CountingServer.file(root, 1000), range)))
        .isEqualTo(new Count(downloads, bytes));
    assertThat(Transfer.of(CountingServer.visit(method, "f", null, range)))
        .isEqualTo(new Count(downloads, 0));
  }

  @Test
  void foldersAndListsOfBasesAreNoDownloads() {
    assertThat(Transfer.of(CountingServer.visit("GET", "d/", null, null))).isEqualTo(Count.NONE);
    assertThat(
            Transfer.of(
                CountingServer.visit("GET", "d", null, null).with(Visit.Purpose.WHOLE_FOLDER)))
        .isEqualTo(Count.NONE);
  }

  @Test
  void aRunningServersFolderCanBeReadButNotShared() {
    try (CountingServer second = new CountingServer(null, () -> now)) {
      try (CountingServer first = start("a")) {
        first.get("f");
        first.statistics.flush();
        assertThat(stored("a")).containsEntry("FILE f 2026-11-29", new Count(1, 0));

        second.statistics.configure(CountingServer.settings(root.resolve("a"), null), List.of());
        second.get("f");
        second.statistics.flush();
        assertThat(second.problems.list()).singleElement().asString().contains("another server");
      }
      second.statistics.flush();
      assertThat(second.problems.list()).isEmpty();
      assertThat(second.downloads("f")).isEqualTo(2);
    }
  }

  @Test
  void countsWaitForAFolderThatCannotBeWritten() throws IOException {
    Files.writeString(root.resolve("a"), "in the way");
    try (CountingServer server = start("a")) {
      server.get("f");
      server.statistics.flush();
      assertThat(server.problems.list()).singleElement().asString().contains("not being saved");

      Files.delete(root.resolve("a"));
      server.statistics.flush();
      assertThat(server.problems.list()).isEmpty();
    }
    assertThat(stored("a")).containsEntry("FILE f 2026-11-29", new Count(1, 0));
  }

  @Test
  void aFileThatIsDeletedUnderTheServerIsMadeAgain() throws IOException {
    try (CountingServer server = start("a")) {
      Files.delete(root.resolve("a/2026-11.mv"));
      server.get("f");
    }
    assertThat(stored("a")).containsEntry("FILE f 2026-11-29", new Count(1, 0));
  }

  @ParameterizedTest
  @ValueSource(strings = {"noise", "short", "cut", "flipped"})
  void aDamagedMonthIsSetAsideAndTheOthersStay(String damage) throws IOException {
    for (int month = 0; month < 2; month++) {
      now = now.plus(Duration.ofDays(10L * month));
      try (CountingServer server = start("a")) {
        server.get("f");
        server.get("QWERTY");
      }
    }
    Path file = root.resolve("a/2026-12.mv");
    byte[] bytes = Files.readAllBytes(file);
    switch (damage) {
      case "noise" -> new Random(1).nextBytes(bytes);
      case "short" -> bytes = Arrays.copyOf(bytes, 100);
      case "cut" -> bytes = Arrays.copyOf(bytes, 12_288);
      default -> bytes[new String(bytes, ISO_8859_1).indexOf("WERTY")]++;
    }
    Files.write(file, bytes);
    try (Snapshot snapshot = Snapshot.of(List.of(root.resolve("a")), Days.ALL)) {
      assertThat(snapshot.faults()).containsExactly(file + " is left out: it is damaged");
      assertThat(snapshot.totals().byDay()).containsOnlyKeys(LocalDate.parse("2026-11-29"));
    }

    try (CountingServer server = start("a")) {
      server.get("f");
      server.statistics.history();
      server.statistics.flush();
      assertThat(server.problems.list()).singleElement().asString().contains("2026-12.mv.damaged");
      server.get("f");
      assertThat(server.downloads("f")).isEqualTo(damage.equals("flipped") ? 2 : 3);

      Files.delete(root.resolve("a/2026-12.mv.damaged"));
      server.statistics.flush();
      assertThat(server.problems.list()).isEmpty();
    }
  }

  @Test
  void namesPastTheRoomInMemoryCountAsOtherFiles() {
    Unsaved unsaved = new Unsaved();
    Count one = new Count(1, 0);
    unsaved.add(new Unsaved.Slot(0, Dimension.FILE, "x".repeat(513)), one);
    assertThat(unsaved.keys()).extracting(Unsaved.Slot::name).containsExactly(Dimension.UNNAMED);

    for (int i = 0; i < 50_000; i++) {
      unsaved.add(new Unsaved.Slot(0, Dimension.FILE, i + "x".repeat(500)), one);
    }
    assertThat(unsaved.keys()).hasSizeBetween(25_000, 30_000);
    assertThat(Count.sum(unsaved.take(unsaved.keys()).values()).downloads()).isEqualTo(50_001);
    assertThat(unsaved.isFilling()).isFalse();
  }

  @Test
  void aFloodOfNamesFillsTheRoomOnDiskForThatDayAlone() {
    LocalDate day = LocalDate.parse("2026-11-01");
    Count one = new Count(1, 0);
    try (MonthFile file = MonthFile.open(root.resolve("m"), YearMonth.from(day), true)) {
      for (int i = 0; i < 70; i++) {
        file.add(Dimension.FILE, i + "x".repeat(1_000_000), day, one);
      }
      assertThat(file.get(Dimension.FILE, Dimension.UNNAMED)).containsEntry(day, new Count(5, 0));

      file.add(Dimension.FILE, "y".repeat(1_000_000), day.plusDays(1), one);
      assertThat(file.size(Dimension.FILE)).isEqualTo(65 + 1 + 1);
    }
  }

  @Test
  void version1KeepsOpening() throws IOException {
    try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("version-1.mv.gz"))) {
      Files.copy(in, Files.createDirectory(root.resolve("a")).resolve("2026-11.mv"));
    }
    Count large = new Count(2, 10L << 30);
    Count small = new Count(1, 7);
    assertThat(stored("a"))
        .isEqualTo(
            Map.of(
                "FILE iso/é.iso 2026-11-29", large,
                "MIRROR fra 2026-11-29", large,
                "COUNTRY DE 2026-11-29", large,
                "FILE README 2026-11-30", small,
                "MIRROR  2026-11-30", small,
                "COUNTRY  2026-11-30", small));
    try (CountingServer server = start("a")) {
      server.get("README");
      server.statistics.flush();
      assertThat(server.downloads("README")).isEqualTo(2);
    }
  }
}
