package org.nearmirror.input.geo;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.address.Address;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.Location;
import org.nearmirror.output.compile.Workbench;
import org.nearmirror.table.RangeMap;

class GeographyTest {
  private static final Location OSLO = new Location(59.91, 10.75);
  private static final Location LIMA = new Location(-12.05, -77.04);

  @TempDir Path folder;

  private static MmdbWriter database() {
    return new MmdbWriter()
        .add("10.0.0.0/8", Map.of("latitude", 59.91f, "longitude", 10.75f))
        .add("255.255.255.0/24", Map.of("latitude", 59.91f, "longitude", 10.75f))
        .add("11.0.0.0/8", Map.of("country", "NO"))
        .add(
            "2001:db8::100/120",
            Map.of("location", Map.of("latitude", -12.05, "longitude", -77.04)));
  }

  private Stream<Integer> cells(List<byte[]> files, String... addresses) {
    Zones zones =
        Geography.read(files.stream().map(new Workbench(folder)::file).toList(), Reporter.silent())
            .zones();
    return Stream.of(addresses).map(Address::parse).map(zones::cellAt);
  }

  @ParameterizedTest
  @ValueSource(ints = {24, 28, 32})
  void readsBothRecordLayoutsAndNoAlias(int recordBits) {
    List<byte[]> files = List.of(database().toBytes(recordBits));
    assertThat(cells(files, "10.255.0.1", "2001:db8::1ff"))
        .containsExactly(Grid.cell(OSLO), Grid.cell(LIMA));
    assertThat(
            cells(
                files,
                "11.0.0.1",
                "9.0.0.1",
                "2001:db8::200",
                "2002:a00::",
                "::a00:1",
                "::1:0:0:0"))
        .containsOnly(RangeMap.NONE);
  }

  @Test
  void csvRowsCorrectADatabase() {
    byte[] csv =
        "\ufeffPlaces\r\nLongitude;Latitude;Network\r\n-77,04;-12,05;10.1.0.0/16\r\n;;10.2.0.0/16\r\n"
            .getBytes(UTF_16LE);
    assertThat(cells(List.of(csv, database().toBytes(24)), "10.1.0.1", "10.2.0.1"))
        .containsExactly(Grid.cell(LIMA), Grid.cell(OSLO));
  }

  @Test
  void namesWhatIsWrong() {
    assertThatThrownBy(() -> cells(List.of(Arrays.copyOf(database().toBytes(24), 900))))
        .hasMessageContaining("whole MMDB file");
    assertThatThrownBy(
            () -> cells(List.of(new MmdbWriter().add("1.0.0.0/8", Map.of()).toBytes(24))))
        .hasMessageContaining("use a city database");
    assertThatThrownBy(
            () ->
                cells(List.of("network,latitude,longitude\n10.0.0.0/8,139.7,35.7".getBytes(UTF_8))))
        .hasMessageContainingAll(":2: ", "not on Earth");
  }

  @Test
  void everyPlaceIsWithin21KmOfItsCell() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      Location place =
          new Location(random.nextInt(-900, 901) / 10.0, random.nextInt(-1800, 1801) / 10.0);
      assertThat(Point.of(place).kmTo(Grid.point(Grid.cell(place)))).as("%s", place).isLessThan(21);
    }
  }
}
