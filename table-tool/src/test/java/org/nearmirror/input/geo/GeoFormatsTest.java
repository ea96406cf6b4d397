package org.nearmirror.input.geo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.address.Address;
import org.nearmirror.input.Reporter;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.output.compile.Workbench;
import org.nearmirror.table.RangeMap;

class GeoFormatsTest {
  private static final Address CLIENT = Address.parse("203.0.113.9");
  private static final Location OSLO = new Location(59.91, 10.75);
  private static final Location BERGEN = new Location(60.39, 5.32);
  private static final Location LIMA = new Location(-12.05, -77.04);
  private static final String CITIES =
      """
      10.0.0.0,10.0.0.255,EU,NO,Oslo,Oslo,59.91,10.75
      10.0.1.0,10.0.1.255,EU,NO,Vestland,Bergen,60.39,5.32
      203.0.113.0,203.0.113.255,SA,PE,Lima,Lima,-12.05,-77.04
      """;
  private static final String BLOCKS =
      "network,geoname_id,registered_country_geoname_id,is_anonymous_proxy\n203.0.113.0/24,31,77,0\n";
  private static final String LOCATIONS =
      "geoname_id,locale_code,continent_code,country_iso_code,city_name\n31,%s,EU,NO,%s\n77,%1$s,SA,PE,\n";

  @TempDir Path folder;

  private Geography read(Object... contents) {
    Workbench bench = new Workbench(folder);
    return Geography.readAny(
        Stream.of(contents)
            .map(
                file ->
                    file instanceof byte[] bytes ? bench.file(bytes) : bench.file(file.toString()))
            .toList(),
        Reporter.silent());
  }

  private static void assertClient(Geography geography, String country, Location place) {
    assertThat(geography.country(CLIENT)).isEqualTo(Country.tryParse(country));
    assertThat(geography.zones().cellAt(CLIENT))
        .isEqualTo(place == null ? RangeMap.NONE : Grid.cell(place));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "network,latitude,longitude,country\n203.0.113.0/24,59.91,10.75,Norway",
        "Country;Lng;Lat;CIDR\nno;10,75;59,91;203.0.113.0/24",
        "0.0.0.0,0.255.255.255,ZZ,ZZ,,,0,0\n203.0.113.0,203.0.113.255,EU,NO,Oslo,\"Oslo (Sentrum, Oslo)\",59.91,10.75",
        "203.0.113.0,203.0.113.255,EU,NO,03,Oslo,Oslo,Oslo,0150,59.91,10.75,3143244,1,Europe/Oslo,NOXX0029",
        "203.0.113.0,203.0.113.255,EU,NO,Oslo,Oslo,Oslo,150,59.91,10.75,3143244,1,Europe/Oslo,NOXX0029,Net,64500,fttx,Net",
        "10.0.0.0,10.0.0.9,NO,Troms,,Senja,,,,\n203.0.113.0,203.0.113.255,NO,Oslo,,Oslo,,5.991E+01,10.75,",
        "3405803776,3405804031,NO,Oslo,Oslo,Oslo,150,59.91,10.75,Europe/Oslo",
        "start_ip,end_ip,join_key,city,region,country,latitude,longitude\n203.0.113.0,203.0.113.255,203.0.0.0,Oslo,Oslo,NO,59.91,10.75",
        "range,city,country,lat,lng\n203.0.113.3-203.0.113.11,Oslo,NO,59.91,10.75",
        "\"0\",\"16777215\",\"-\",\"-\",\"-\",\"-\",\"0.000000\",\"0.000000\"\n\"3405803776\",\"3405804031\",\"NO\",\"Norway\",\"Oslo\",\"Oslo\",\"59.91\",\"10.75\"",
        "3405803776,3405804031,NO,Norway,Oslo,Oslo,59.91,10.75,150,+01:00",
        "0,281470681743359,-,-,-,-,0,0\n281474087547136,281474087547391,NO,Norway,Oslo,Oslo,59.91,10.75"
      })
  void readsPlacesInEachVendorsLayout(String text) {
    assertClient(read(text), "NO", OSLO);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "network,country\n203.0.113.0/24,NO",
        "network,country,country_code,continent,continent_code,asn\n203.0.113.0/24,Noreg,NO,Europe,EU,AS64500",
        "0.0.0.0,0.255.255.255,ZZ\n203.0.113.0,203.0.113.255,NO",
        "\"3405803776\",\"3405804031\",\"NO\",\"Norway\"",
        "3405803776,3405804031,NO,Norway,Oslo,Oslo",
        "# a geofeed\n192.0.2.0/24,,,,\nnonsense,NO\n203.0.113.0/24,no,NO-03,Oslo,",
        "network,latitude,longitude,country\n203.0.113.0/24,0.000000,0.000000,NO"
      })
  void readsCountriesAlone(String text) {
    assertClient(read(text), "NO", null);
  }

  static Stream<Map<String, ?>> records() {
    return Stream.of(
        Map.of(
            "country",
            Map.of("iso_code", "NO"),
            "registered_country",
            Map.of("iso_code", "PE"),
            "city",
            Map.of("names", Map.of("en", "Oslo")),
            "subdivisions",
            List.of(Map.of("iso_code", "03")),
            "location",
            Map.of("latitude", 59.91, "longitude", 10.75)),
        Map.of("country_code", "NO", "city", "Oslo", "latitude", 59.91f, "longitude", 10.75f),
        Map.of("country", "NO", "city", "Oslo", "lat", "59.91", "lng", "10.75"),
        Map.of(
            "country",
            "Norway",
            "country_code",
            "NO",
            "city",
            "Oslo",
            "latitude",
            "59.91",
            "longitude",
            "10.75"));
  }

  @ParameterizedTest
  @MethodSource("records")
  void readsEachVendorsMmdbRecord(Map<String, ?> record) {
    Geography geography = read((Object) mmdb(record));
    assertClient(geography, "NO", OSLO);
    assertThat(geography.gazetteer().find("oslo", null)).hasSize(1);
  }

  private static byte[] mmdb(Map<String, ?> record) {
    return new MmdbWriter().add("203.0.113.0/24", record).toBytes(24);
  }

  @Test
  void zeroZeroIsNoPlace() {
    assertClient(
        read("network,latitude,longitude\n203.0.113.0/24,0.0,0.0\n10.0.0.0/8,1,0"), "", null);
    assertClient(read(CITIES, "203.0.113.0/24,0,0\n10.0.0.0/8,1,0"), "PE", LIMA);
  }

  @Test
  void aCorrectionChangesWhatItNamesAndLeavesNoPlaceInTheWrongCountry() {
    assertClient(read("203.0.0.0/16,NO,NO-46,Bergen,", CITIES), "NO", BERGEN);
    assertClient(read("203.0.0.0/16,PE,,,", CITIES), "PE", LIMA);
    assertClient(read("203.0.0.0/16,SE,,Lund,", CITIES), "SE", null);
    assertClient(read("203.0.0.0/16,60.39,5.32", CITIES), "PE", BERGEN);
    assertClient(read("203.0.113.0/24,60.39,5.32", "203.0.0.0/16,NO", CITIES), "NO", BERGEN);
    assertThat(read("203.0.0.0/16,NO,,,", CITIES).zones().cellAt(CLIENT))
        .isIn(Grid.cell(OSLO), Grid.cell(BERGEN));
  }

  @Test
  void readsArchivesAsVendorsShipThem() throws IOException {
    byte[] database = mmdb(Map.of("country", "NO", "lat", 59.91, "lng", 10.75));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(new GZIPOutputStream(bytes))) {
      for (String name : List.of("City/COPYRIGHT.txt", "City/City.mmdb", "City/LICENSE.txt")) {
        byte[] content = name.endsWith("mmdb") ? database : "Terms".getBytes(UTF_8);
        TarArchiveEntry entry = new TarArchiveEntry(name);
        entry.setSize(content.length);
        tar.putArchiveEntry(entry);
        tar.write(content);
        tar.closeArchiveEntry();
      }
    }
    assertClient(read((Object) bytes.toByteArray()), "NO", OSLO);
    assertThatThrownBy(() -> read((Object) Arrays.copyOf(bytes.toByteArray(), bytes.size() - 5)))
        .hasMessageContaining("cut off");

    Geography zipped =
        read(
            (Object)
                zip(
                    "City/",
                    "",
                    "City/Locations-ru.csv",
                    LOCATIONS.formatted("ru", "Осло"),
                    "City/Blocks-IPv4.csv",
                    BLOCKS
                        .replace("is_anonymous_proxy", "latitude,longitude")
                        .replace(",0\n", ",59.91,10.75\n"),
                    "__MACOSX/City/._Blocks-IPv4.csv",
                    "\0\0",
                    "City/README.txt",
                    "Read me",
                    "City/Locations-en.csv",
                    LOCATIONS.formatted("en", "Oslo")));
    assertClient(zipped, "NO", OSLO);
    assertThat(zipped.gazetteer().find("Осло", null).get(0).label()).isEqualTo("Oslo, NO");
    assertClient(read(BLOCKS, LOCATIONS.formatted("en", "")), "NO", null);
  }

  @Test
  void refusesAnArchiveOfNoDataOrWithoutEnd() {
    assertThatThrownBy(() -> read((Object) zip("xl/workbook.xml", "<a/>", "_rels/.rels", "")))
        .hasMessageContaining("save it as CSV");
    assertThatThrownBy(
            () ->
                read(
                    (Object)
                        zip(
                            IntStream.range(0, 2_002)
                                .mapToObj(i -> i + ".md")
                                .toArray(String[]::new))))
        .hasMessageContaining("more than 1000 files");
  }

  private static byte[] zip(String... namesAndTexts) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (int i = 0; i < namesAndTexts.length; i += 2) {
        zip.putNextEntry(new ZipEntry(namesAndTexts[i]));
        zip.write(namesAndTexts[i + 1].getBytes(UTF_8));
      }
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          network,asn~10.0.0.0/8,64500                       | :1: the header "network,asn" has neither
          network,geoname_id~10.0.0.0/8,31                   | Locations-en.csv
          geoname_id,country_iso_code~31,NO                  | the Blocks files
          10.0.0.0,10.0.0.255,64500,Example                  | :1: "10.0.0.0,10.0.0.255,64500,Example" is no header or row
          {"network":"10.0.0.0/8"}                           | is no header or row
          10.0.0.0,10.0.0.9,NO~10.0.1.9,10.0.1.0,NO          | :2: "10.0.1.9-10.0.1.0" is not a range
          """)
  void refusesTheRestByWhatItSaw(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('~', '\n'))).hasMessageContaining(message);
  }

  @Test
  void warnsOfACountryThatItDoesNotKnow() {
    assertThat(read("network,country\n10.0.0.0/8,NO\n11.0.0.0/8,Norwy").tallies().get(0).warnings())
        .singleElement()
        .asString()
        .contains(":3: ", "\"Norwy\"", "ISO 3166");
  }
}
