package org.nearmirror.output.compile;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nearmirror.input.Reporter;
import org.nearmirror.rank.DataFiles;

class DigestCacheTest {
  private static final String ROUTES = "10.0.0.0/8 1\nbad line\n11.0.0.0/8 2_3\n2001:db8::/32 3\n";
  private static final String PLACES =
      "10.0.0.0,10.255.255.255,EU,DE,Hesse,Cologne,50.9,6.9\n11.0.0.0,11.0.0.255,SA,PE,Lima,Lima,-12,-77\n";
  private static final FileTime LONG_AGO = FileTime.fromMillis(1_000_000);

  @TempDir Path folder;

  private record Result(ByteBuffer bytes, String report) {}

  private Result compile(DigestCache cache, String name, String routes, String moreMirrors)
      throws IOException {
    Path mirrors =
        Files.writeString(
            folder.resolve("mirrors.csv"),
            "id,url,asn,city,networks,only-countries\na,http://a.example/,1,Köln\n" + moreMirrors);
    DataFiles data =
        new DataFiles(
            List.of(
                Files.writeString(folder.resolve(name), routes),
                Files.writeString(folder.resolve(name + ".rel"), "1|2|-1\n2|3|0")),
            List.of(Files.writeString(folder.resolve(name + ".csv"), PLACES)),
            List.of());
    StringWriter report = new StringWriter();
    Reporter reporter = new Reporter(new PrintWriter(report), false);
    Compilation compilation =
        TableCompiler.compile(new Sources(mirrors, null, null, false, data, cache), reporter);
    compilation.summary().print(reporter);
    return new Result(ByteBuffer.wrap(compilation.bytes()), report.toString());
  }

  private DigestCache cache() {
    return new DigestCache(folder, 0);
  }

  private List<Path> digests() throws IOException {
    try (Stream<Path> files = Files.list(folder.resolve("digests"))) {
      return files.sorted().toList();
    }
  }

  private static Object identity(Path file) throws IOException {
    return Files.getAttribute(file, "fileKey");
  }

  @Test
  void theSameContentUnderAnyNameGivesTheBytesAndTheReportOfAColdCompile() throws IOException {
    compile(cache(), "monday", ROUTES, "");
    List<Path> digests = digests();
    Object written = identity(digests.get(0));
    Files.setLastModifiedTime(digests.get(0), LONG_AGO);

    String added = "b,http://b.example/,3,Lima";
    assertThat(compile(cache(), "tuesday", ROUTES, added))
        .isEqualTo(compile(DigestCache.NONE, "tuesday", ROUTES, added));
    assertThat(digests()).isEqualTo(digests).hasSize(2);
    assertThat(identity(digests.get(0))).isEqualTo(written);
    assertThat(Files.getLastModifiedTime(digests.get(0))).isGreaterThan(LONG_AGO);
  }

  @Test
  void otherContentIsReadAgainAndOldDigestsGo() throws IOException {
    for (int as = 1; as <= 5; as++) {
      String routes = ROUTES.replace("8 1", "8 " + as);
      assertThat(compile(cache(), "routes", routes, ""))
          .isEqualTo(compile(DigestCache.NONE, "routes", routes, ""));
    }
    assertThat(digests()).hasSize(3 + 1);
  }

  @Test
  void damageCostsOnlyTime() throws IOException {
    Result cold = compile(cache(), "routes", ROUTES, "");
    Random random = new Random(4);
    for (int round = 0; round < 8; round++) {
      for (Path digest : digests()) {
        byte[] bytes = Files.readAllBytes(digest);
        bytes[random.nextInt(bytes.length)] ^= 0x40;
        Files.write(digest, round < 4 ? Arrays.copyOf(bytes, round * round * round) : bytes);
      }
      assertThat(compile(cache(), "routes", ROUTES, "")).isEqualTo(cold);
    }
  }

  @Test
  void aSoundDigestOfOtherFilesIsNotBelieved() throws IOException {
    compile(cache(), "routes", ROUTES.replace("8 1", "8 3"), "");
    byte[] foreign = Files.readAllBytes(digests().get(1));
    Result cold = compile(cache(), "routes", ROUTES, "");
    for (Path digest : digests()) {
      Files.write(digest, foreign);
    }
    assertThat(compile(cache(), "routes", ROUTES, "")).isEqualTo(cold);
  }

  @Test
  void mirrorsThatClaimNetworksOrReachOtherOriginsNeedNoNewDigest() throws IOException {
    String routes = ROUTES + "10.1.0.0/16 7\n10.1.2.0/24 8\n";
    compile(cache(), "routes", routes, "");
    Object written = identity(digests().get(0));
    for (String added :
        List.of(
            "b,http://b.example/,7,Lima",
            "b,http://b.example/,,Lima,10.1.2.128/25 12.0.0.0/8 AS3",
            "b,http://b.example/,8,Lima,,PE")) {
      assertThat(compile(cache(), "routes", routes, added))
          .isEqualTo(compile(DigestCache.NONE, "routes", routes, added));
    }
    assertThat(identity(digests().get(0))).isEqualTo(written);
  }

  @Test
  void aFolderThatCannotBeWrittenIsAWarning() throws IOException {
    Files.writeString(folder.resolve("digests"), "a file");
    Result result = compile(cache(), "routes", ROUTES, "");
    assertThat(result.bytes()).isEqualTo(compile(DigestCache.NONE, "routes", ROUTES, "").bytes());
    assertThat(result.report()).contains("warning: cannot write to", "--cache");
  }

  @Test
  void smallFilesLeaveNothing() throws IOException {
    compile(new DigestCache(folder), "routes", ROUTES, "");
    assertThat(folder.resolve("digests")).doesNotExist();
  }
}
