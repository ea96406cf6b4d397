package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.serving.Rig.CLIENT;
import static org.nearmirror.serving.Rig.PROBES;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.file.FileStamp;
import org.nearmirror.inventory.FileHashes;
import org.nearmirror.inventory.InventoryWriter;
import org.nearmirror.inventory.ScannedMirror;
import org.nearmirror.request.HttpDate;
import org.nearmirror.testing.Eventually;

/** What a server makes of an inventory. Here it always says that far has every file. */
class InventoryUseTest extends WithRig {
  private static final String SCANNED =
      PROBES
          + "probes.interval = 1h, origin.root = origin, inventory.file = files.nmi, freshness.wait = 20s, probes.timeout = 20s\n";
  private static final int FILES = 20;

  @BeforeEach
  void publish() throws IOException {
    rankNearAndFar();
    for (int i = 0; i < FILES; i++) {
      putOnBoth("f" + i, "one");
      rig.publish("f" + i, "one");
    }
  }

  private void scan(Instant when, boolean nearHasThem) throws IOException {
    List<InventoryWriter.Entry> entries = new ArrayList<>();
    for (int i = 0; i < FILES; i++) {
      Path file = rig.origin.resolve("f" + i);
      entries.add(
          new InventoryWriter.Entry(
              "f" + i, FileStamp.of(file), FileHashes.of(file, false), false));
    }
    List<ScannedMirror> mirrors =
        List.of(scanned(far, when, FILES), scanned(near, when, nearHasThem ? FILES : 0));
    new InventoryWriter(
            when, mirrors, entries, file -> BitSet.valueOf(new long[] {nearHasThem ? 3 : 1}))
        .write(rig.folder.resolve("files.nmi"));
  }

  private static ScannedMirror scanned(FakeMirror mirror, Instant when, int files) {
    return new ScannedMirror(
        mirror.id,
        List.of(mirror.url()),
        "",
        when,
        "index",
        null,
        files,
        FILES - files,
        0,
        files == 0 ? List.of("f0") : List.of());
  }

  @Test
  void aListOfBasesLeavesOutAMirrorThatLacksTheWholeFolder() throws Exception {
    scan(Instant.now(), false);
    rig.start(SCANNED);
    assertThat(rig.get("/pub/mirrors.txt", CLIENT).text().lines()).containsExactly(far.url());

    scan(Instant.now(), true);
    Eventually.holds(
        () ->
            assertThat(rig.get("/pub/mirrors.txt", CLIENT).text().lines())
                .containsExactly(near.url(), far.url()));
  }

  private long checks() {
    return Stream.of(near, far)
        .flatMap(mirror -> mirror.calls.stream())
        .filter(call -> call.method.equals("HEAD") && call.target.startsWith("/m/f"))
        .count();
  }

  @Test
  void aListedFileCostsNoCheckAndHasItsHashAtOnce() throws Exception {
    scan(Instant.now(), false);
    rig.start(SCANNED + "probes.enabled = false");

    Http.Answer first = rig.get("/pub/f0", CLIENT);
    assertThat(first.mirror()).isEqualTo("far");
    assertThat(first.header("Digest"))
        .isEqualTo("SHA-256=dpLDrTVAu4A8Ags67mbNiIcSMjTqDG5xQ8Ct1z/0Me0=");
    assertThat(checks()).isZero();

    scan(Instant.now(), true);
    Eventually.holds(() -> assertThat(rig.mirrorFor("f0")).isEqualTo("near"));
  }

  @Test
  void aSpotCheckThatFindsALossVoidsTheScanOfThatMirror() throws Exception {
    scan(Instant.now(), true);
    rig.start(SCANNED).awaitState("near", "up");
    near.files.keySet().retainAll(Set.of("f1"));

    Eventually.holds(() -> assertThat(rig.mirrorFor("f0")).isEqualTo("far"));
    for (int i = 1; i < FILES; i++) {
      assertThat(rig.mirrorFor("f" + i)).isEqualTo(i == 1 ? "near" : "far");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFileReplacedAfterTheScanIsNeverServedOld(boolean keepsMtime) throws Exception {
    scan(Instant.now(), true);
    Thread.sleep(20); // ctime cannot be set
    FileTime mtime = Files.getLastModifiedTime(rig.origin.resolve("f0"));
    putOnBoth("f0", "one");
    near.validators = List.of("Last-Modified: " + HttpDate.format(mtime.toInstant()));
    Path replaced = rig.publish("f0", "two");
    if (keepsMtime) {
      Files.setLastModifiedTime(replaced, mtime);
    }
    far.put("f0", "two");
    rig.start(SCANNED);

    assertThat(rig.mirrorFor("f0")).isEqualTo("far");
    assertThat(rig.get("/pub/f0.sha256").text()).startsWith("3fc4ccfe745870e2");
  }

  @Test
  void aScanThatIsTooOldOrOfAnotherUrlIsNotBelieved() throws Exception {
    near.files.clear();
    scan(Instant.now().minus(Duration.ofDays(8)), true);
    rig.start(SCANNED);
    assertThat(rig.mirrorFor("f0")).isEqualTo("far");
    rig.stop();

    scan(Instant.now(), true);
    rig.start(SCANNED + "mirrors.near.url = \"" + near.url() + "moved/\"");
    assertThat(rig.mirrorFor("f0")).isEqualTo("far");
  }

  @Test
  void aMissingOrDamagedInventoryIsAProblemAndBreaksNothing() throws Exception {
    rig.start(SCANNED);
    assertThat(rig.problems()).contains("files.nmi", "table-tool scan");
    assertThat(rig.mirrorFor("f0")).isEqualTo("near");

    near.files.clear();
    scan(Instant.now(), false);
    Eventually.holds(() -> assertThat(rig.problems()).isEmpty());
    Files.writeString(rig.folder.resolve("files.nmi"), "damaged");

    Eventually.holds(() -> assertThat(rig.problems()).contains("the last good inventory stays"));
    assertThat(rig.mirrorFor("f0")).isEqualTo("far");
  }

  @Test
  void aServerThatStartsOnAnEmptyMountPointRedirectsWhatIsListed() throws Exception {
    scan(Instant.now(), true);
    Files.move(rig.origin, rig.folder.resolve("unmounted"));
    Files.createDirectory(rig.origin);
    rig.start(SCANNED);

    assertThat(rig.mirrorFor("f7")).isEqualTo("near");
    assertThat(rig.problems()).contains("origin.root");
  }
}
