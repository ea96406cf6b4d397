package org.nearmirror.mirror;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nearmirror.address.Prefix;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;

class MirrorListTest {
  private static final String HOCON =
      """
      mirrors = [
        { id = fra, url = ["https://fra.example.org/pub/", "http://fra.example.org/pub"], asn = [64500, 1.10]
          location = [50.11, 8.68], weight = 50, max-share = 0.3, networks = ["198.51.100.0/24", "AS64501"], private = true }
        { id = "Zürich", url = "https://zrh.example.org/", addresses = ["192.0.2.10", "2001:db8::10"], default = true }
      ]
      """;
  private static final String CSV =
      """
      id,url,asn,addresses,location,weight,max-share,networks,private,default
      fra,https://fra.example.org/pub/ http://fra.example.org/pub,64500 AS1.10,,"50.11, 8.68",50,0.3,"198.51.100.0/24,AS64501",true,
      Zürich,https://zrh.example.org/,,192.0.2.10;2001:db8::10,,,,,,yes
      """;
  private static final String SPREADSHEET =
      """
      Our mirrors;;
      ;;
      URL; ID ;ASN;Addresses;Latitude;Longitude;Weight;Max Share;Networks;Private;Default
      https://fra.example.org/pub/ http://fra.example.org/pub;fra;"64500;65546";;50,11;8,68;50,0;30%;198.51.100.0/24 as64501;TRUE;FALSE
      ;;;;;;;;;;
      https://zrh.example.org/;Zürich ;;192.0.2.10 2001:db8::10;;;;;;;1
      """;

  @TempDir Path folder;

  private List<Mirror> read(String text, Charset charset) throws IOException {
    return MirrorList.read(Files.write(folder.resolve("list"), text.getBytes(charset)));
  }

  @Test
  void readsEveryField() throws IOException {
    Mirror fra = read(HOCON, UTF_8).get(0);

    assertThat(fra.asns()).containsExactly(64500L, 65546L);
    assertThat(fra.base("http")).isEqualTo("http://fra.example.org/pub/");
    assertThat(fra.location()).isEqualTo(new Location(50.11, 8.68));
    assertThat(fra.maxShare()).isEqualTo(0.3);
    assertThat(fra.networks()).containsExactly(Prefix.parse("198.51.100.0/24"));
    assertThat(fra.networkAsns()).containsExactly(64501L);
    assertThat(fra.toBuilder().build()).isEqualTo(fra);
  }

  @Test
  void readsNamesCountriesAndBudgets() throws IOException {
    Mirror mirror =
        read(
                """
                mirrors = [{ id = prg, url = "https://prg.example.org/", name = "Prague <1>"
                  sponsor = "A & B", sponsor-url = "https://example.org/?a#b", country = Czechia, city = Praha
                  countries = [sk, South Korea], only-countries = [europe, KOR], exclude-countries = RU
                  fallback = true, probe = false, subtree = "/a/b", monthly-traffic = 2.5TB, reach = 20ms }]
                """,
                UTF_8)
            .get(0);

    assertThat(List.of(mirror.name(), mirror.sponsor(), mirror.sponsorUrl(), mirror.city()))
        .containsExactly("Prague <1>", "A & B", "https://example.org/?a#b", "Praha");
    assertThat(mirror.country()).isSameAs(Country.parse("CZ"));
    assertThat(mirror.countries()).hasToString("KR, SK");
    assertThat(Stream.of("KR", "DE", "RU", "US", "").map(Country::tryParse).map(mirror::admits))
        .containsExactly(true, true, false, false, false);
    assertThat(mirror.toBuilder().set("only-countries").build().admits(null)).isTrue();
    assertThat(mirror.isFallback()).isTrue();
    assertThat(mirror.reach()).isEqualTo(20);
    assertThat(mirror.probe()).isFalse();
    assertThat(mirror.subtree()).isEqualTo("a/b/");
    assertThat(mirror.monthlyTraffic()).isEqualTo(2_500_000_000_000L);
    assertThat(mirror.toBuilder().build()).isEqualTo(mirror);
    assertThat(
            read(
                """
                ID;URL;Name;Sponsor;Sponsor URL;Country;City;Countries;Only countries;Exclude countries;Fallback;Probe;Subtree;Monthly traffic;Reach
                prg;https://prg.example.org/;Prague <1>;A & B;https://example.org/?a#b;cz;Praha;SK KR;Europe, South Korea;Russia;yes;no;a/b/;2,5 TB;20
                """,
                UTF_8))
        .containsExactly(mirror);
  }

  @Test
  void everyFormAndEncodingGivesTheSameList() throws IOException {
    List<Mirror> expected = read(HOCON, UTF_8);
    for (String text : List.of(HOCON, CSV, SPREADSHEET)) {
      for (Charset charset : List.of(UTF_8, UTF_16LE, UTF_16BE)) {
        for (String saved :
            List.of(
                text,
                "\uFEFF" + text.replace("\n", "\r\n"),
                text.replace("\n", "\r"),
                text.strip())) {
          assertThat(read(saved, charset)).isEqualTo(expected);
        }
      }
    }
  }

  @Test
  void hostsLinesWithOneLabelAreOneMirror() throws IOException {
    List<Mirror> mirrors =
        read(
            "# address label\n192.0.2.1\tftp.example.org ftp\n\n2001:db8::1 ftp.example.org # v6\n198.51.100.1 https://example.net/a\n",
            UTF_8);

    assertThat(mirrors)
        .extracting(Mirror::id)
        .containsExactly("ftp.example.org", "https://example.net/a");
    assertThat(mirrors)
        .extracting(Mirror::url)
        .containsExactly("http://ftp.example.org/", "https://example.net/a");
    assertThat(mirrors.get(0).addresses()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          mirrors = [~{ id = a, url = "http://a/"~wieght = 1 }]   | list:3: unknown key "wieght"; did you mean "weight"?
          mirrors = [~{ id = a }]                                 | list:2: mirror "a" has no url
          mirrors = [~{ id = a, url = http://a/ }]                | list:2:
          mirror = []                                             | list:1: unknown key "mirror"; did you mean "mirrors"?
          include "list"                                          | includes itself
          id,url~a,http://a/~~a,http://b/                         | list:4: the id "a" is used twice
          id,url,wieght~a,http://a/,1                             | list:1: unknown column "wieght"
          id,link~a,http://a/                                     | start the file with the line id,url
          id,url~a,a.example.org                                  | list:2: url: "a.example.org" is not an absolute URL
          id,url~a,javascript://a/                                | is not http, https, ftp or rsync
          id,url~a,http://user:secret@a/                          | which every client would be sent
          id,url~a,http://a/,extra                                | list:2: "extra" is under no header
          id,url,max-share~a,http://a/,30                         | list:2: max-share: "30" is no share
          id,url,location~a,http://a/,120 50                      | is not on Earth
          id,url,notes,asn~a,http://a/,x,64500.0                  | list:2: asn: "64500.0" is ambiguous; write 64500
          id;url;asn~a;http://a/;64,500                           | list:2: asn: "64,500" may be one number or several
          id,url,private~a,http://a/,true                         | list its networks
          id,url,sponsor-url~a,http://a/,javascript:alert(1)      | is not an HTTP or HTTPS URL
          id,url,subtree~a,http://a/,iso/../..                    | is not a folder of the mirrored tree
          id,url,subtree~a,http://a/,//host/a                     | is not a folder of the mirrored tree
          id,url,country~a,http://a/,europe                       | country: "europe" is not a country
          id;url;monthly-traffic~a;http://a/;1,000 GB             | is no amount of traffic
          id,url,monthly-traffic~a,http://a/,99999PB              | is no amount of traffic
          192.0.2.1 a~a 192.0.2.1                                 | list:2: expected "address label"
          ~~                                                      | lists no mirror
          """)
  void faultNamesItsLineAndCure(String text, String message) {
    assertThatThrownBy(() -> read(text.replace('~', '\n'), UTF_8))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void includeIsAKeyAsWellAsAKeyword() throws IOException {
    assertThat(
            read("mirrors = [{ id = a, include = [iso], url = \"http://a/\" }]", UTF_8)
                .get(0)
                .include())
        .containsExactly("iso");
  }

  @Test
  void legacyEncodingIsRefusedRatherThanGuessed() {
    assertThatThrownBy(() -> read(CSV, ISO_8859_1))
        .hasMessageContainingAll("list:3", "save the file as UTF-8");
  }

  @Test
  void inputPastALimitIsRefused() {
    assertThatThrownBy(() -> read("x".repeat(LineReader.MAX_LINE + 1), UTF_8))
        .hasMessageContaining("list:1: the line is longer than");
    assertThatThrownBy(() -> read("mirrors = " + "[".repeat(100_000), UTF_8))
        .hasMessageContaining("nest too deeply");
    String many =
        IntStream.rangeClosed(0, MirrorList.MAX_MIRRORS)
            .mapToObj(i -> "192.0.2.1 m" + i + "\n")
            .collect(Collectors.joining());
    assertThatThrownBy(() -> read(many, UTF_8))
        .hasMessageContaining("list:4001: more than 4000 mirrors");
    assertThatThrownBy(() -> read("mirrors = [" + "1,".repeat(250_000), UTF_8))
        .hasMessageContaining("list: has more than 250000 values or lines");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a%2$d = ${a%1$d}${a%1$d}",
        "a%2$d = [${a%1$d}, ${?a%1$d}]",
        "a%2$d { x = ${a%1$d}, y = ${a%1$d} }",
        "a0 = ${a0}${a0}"
      })
  void substitutionsThatDoubleAreRefused(String line) {
    String text =
        IntStream.range(0, 40)
            .mapToObj(i -> line.formatted(i, i + 1))
            .collect(Collectors.joining("\n", "a0 = x\n", ""));

    assertThatThrownBy(() -> read(text, UTF_8))
        .hasMessageContaining("list: its ${substitutions} make it longer than");
  }

  @Test
  void aListMayBeBuiltUpBySubstitutions() throws IOException {
    String text =
        IntStream.range(0, 40)
            .mapToObj(
                "mirrors += ${usual} { id = a%1$d }\nmirrors = ${mirrors} [{ id = b%1$d, url = ${usual.url} }]"
                    ::formatted)
            .collect(Collectors.joining("\n", "usual.url = \"http://a.example.org/\"\n", ""));

    assertThat(read(text, UTF_8)).hasSize(80);
  }

  @Test
  void aHostMayHaveManyAddresses() throws IOException {
    String text =
        IntStream.range(0, 10_000)
            .mapToObj(i -> "2001:db8::" + i + " a.example.org\n")
            .collect(Collectors.joining());

    assertThat(read(text, UTF_8).get(0).addresses()).hasSize(10_000);
  }
}
