package org.nearmirror.input.mirrorimport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.input.mirrorimport.Imports.assertImports;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.file.LineReader;
import org.nearmirror.tool.ToolRun;

/** Files of no known format are read by their names for things, or refused. */
class OtherFormatsTest {
  /** Spells out lines and the URLs of two mirrors and a web page. */
  private static String text(String brief) {
    return brief
        .replace("~", "\n")
        .replace("@a", "https://a.example.org/")
        .replace("@b", "https://b.example.org/")
        .replace("@w", "https://www.example.com/");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{\"logo\": \"@w\", \"id\": 1, \"url\": \"@a\"}, {\"id\": 2, \"url\": \"@b\"}]",
        "{\"url\": \"@w\", \"mirrors\": [{\"baseUrl\": \"@a\"}, {\"baseUrl\": \"@b\"}]}",
        "{\"sponsors\": [{\"url\": \"@w\"}], \"mirrors\": [\"@a\", \"@b\"]}",
        "{\"data\": {\"results\": [{\"url\": \"@a\"}, {\"url\": \"@b\"}]}}",
        "{\"urls\": [{\"url\": \"@a\"}, {\"url\": \"@b\"}]}",
        "{\"url\": \"@a\"}~{\"url\": \"@b\"}",
        "[\"@a\", \"@b\"]",
        "mirrors:~  fra: {url: '@a'}~  ams: {url: '@b'}",
        "fra: @a~ams: @b",
        "- url: @a~  homepage: @w~- url: @b~  private: no",
        "- @a~- @b",
        "{name: x, url: '@w', hosts: [{url: '@a'}, {url: '@b'}]}",
        "servers:~- {server: one, url: '@a'}~- {server: two, url: '@b'}",
        "- id: 1~  httpUrl: @a~- id: 2~  httpUrl: @b",
        "url,internal notes,https only~@a,call first,yes~@b,,no",
        "Our mirrors:~@a~@b",
        "Our mirrors:~~URL;Notes~@a;~@b;",
        "<mirrors><mirror url='@a'/><mirror><url>@b</url></mirror></mirrors>",
        "[[mirror]]~url = \"@a\"~[[mirror]]~url = \"@b\"",
        "$mirrors = {~  'Europe' => {~    '@a' => 1,~    '@b' => 1,~  },~};",
        "@a\tpriority:1~@b # see @w",
        "Website,Sponsor page,Public,Location~@a,@w,yes,~@b,,yes,"
      })
  void readsPlainRecords(String brief) {
    assertImports(
        text(brief),
        text("{ id = a.example.org, url = \"@a\" }, { id = b.example.org, url = \"@b\" }"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[{\"url\": \"@a\", \"private\": true}]",
        "[{\"url\": \"@a\", \"isPublic\": false}]",
        "[{\"url\": \"@a\", \"access\": {\"private\": true}}]",
        "[{\"url\": \"@a\", \"visibility\": \"internal\"}]",
        "[{\"url\": \"@a\", \"allowed_ips\": [\"192.0.2.0/24\"]}]",
        "[{\"url\": \"@a\", \"private\": \"partly\"}]",
        "[{\"url\": \"@a\", \"private\": true, \"private\": false}]",
        "{\"private\": true, \"mirrors\": [{\"url\": \"@a\"}]}",
        "{\"private_mirrors\": [{\"url\": \"@a\"}]}",
        "defaults: &d {private: true}~mirrors:~  - <<: *d~    url: @a",
        "- &d {url: '@b', private: true}~- {<<: *d, url: '@a'}",
        "private:~  - @a",
        "A title~- url: @a~  private: true",
        "<mirrors><mirror private='1'><url>@a</url></mirror></mirrors>",
        "<mirrors><mirror><private/><url>@a</url></mirror></mirrors>",
        "[[mirror]]~url = \"@a\"~private = true",
        "[[mirror]]~url = \"@a\"~enabled = false",
        "[private]~@a",
        "@a # private",
        "# Private mirrors~@a",
        "Name,Link,Private?~a,@a,x",
        "Name,Link,Visibility~a,@a,Students",
        "Name,Link,Access~a,@a,Campus only",
        "name,url,private~a, b,@a,yes",
        "url,name,private~@a,a,,yes",
        "url,privat~@a,ja"
      })
  void nothingPrivateBecomesPublic(String brief) {
    ToolRun run = Imports.run(text(brief));

    assertThat(run.out()).isEmpty();
    assertThat(run.status()).isOne();
  }

  @Test
  void aLimitSurvivesAPublicTwin() {
    assertImports(
        text("url,private,subnets~http://a.example.org/,,~@a,yes,192.0.2.0/24"),
        text(
            "{ id = a.example.org, url = [\"@a\", \"http://a.example.org/\"], private = true, networks = \"192.0.2.0/24\" }"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"name": "x", "homepage": "@w"}                       | JSON with the keys "name", "homepage"
          {"version": 1, "repository": {"url": "@w"}}           | JSON with a URL under "repository"
          {"stable": [{"url": "@a"}], "old": [{"url": "@b"}]}   | the keys "stable", "old"
          {"a": 1}                                              | the keys "a" and no URL
          [{"url": "@a"},~{"url": "@b"                          | input:2: looks like JSON but is not valid
          - url: @a~ name: [                                    | input:2: looks like YAML but is not valid
          a: &a [*a, "@a"]                                      | an alias has no complete anchor
          <rss><channel><link>@w</link></channel></rss>         | XML with the element "rss"
          <!DOCTYPE html>~<a href="@a">a</a>                    | a web page in HTML
          <mirrors><mirror>@a</mirrors>                         | input:1: looks like XML but is not valid
          [a]~url = @a~sponsor_page = @w                        | input:3: "sponsor_page = https://www.example.com/" seems to be part of a format
          x,@w,@a                                               | URLs of several sites
          Name,One,Two~a,@a,@b                                  | "one" and "two" both hold URLs
          mirrors = [{ id = ${USER}, url = "@a" }]              | import it from a file
          """)
  void refusesByNamingWhatItSaw(String brief, String message) {
    ToolRun run = Imports.run(text(brief));

    assertThat(run.status()).isOne();
    assertThat(run.err()).contains(message);
  }

  @Test
  void dropsNamespacesAndTakesNoneForAUrl() {
    assertImports(
        text(
            "<m:mirrors xmlns:m='@w'><m:mirror xmlns='@w' xmlns:url='@b' m:url='@a'/></m:mirrors>"),
        text("{ id = a.example.org, url = \"@a\" }"));
  }

  @Test
  void readsXmlInTheCodePageThatItDeclares() {
    String xml = text("<?xml version='1.0' encoding='ISO-8859-1'?><mirror url='@a' city='Köln'/>");
    ImportedList list = new ImportedList("Archive");
    list.read(new LineReader("saved", new ByteArrayInputStream(xml.getBytes(ISO_8859_1))));

    assertThat(list.mirrors().get(0).city()).isEqualTo("Köln");
  }

  @Test
  void theNameGivesTheIdWhereTheHostTellsNothing() {
    assertImports(
        text("name,url~Köln 1,http://192.0.2.1:81/~One,@a~Two!,@atwo/"),
        text(
            """
            { id = koln-1, name = "Köln 1", url = "http://192.0.2.1:81/" }
            { id = a.example.org, name = One, url = "@a" }
            { id = two, name = "Two!", url = "@atwo/" }"""));
  }

  @Test
  void saysWhatASpreadsheetLacks() {
    assertThat(Imports.run(text("rhein,@a,Cologne,Germany")).err()).contains("has no header");
    assertThat(Imports.run(text("@a\tpriority:1~@b # one, two")).err()).doesNotContain("header");
    assertThat(Imports.run(text("name,url,country~a,a.example.org/pub,DE~b,@b,DE")).err())
        .contains("input:2: \"a.example.org/pub\" is no URL; write it with https:// in front")
        .doesNotContain("add a city");
  }

  @Test
  void readsNoEntityFromAFile(@TempDir Path folder) throws IOException {
    Path entity = Files.writeString(folder.resolve("entity"), text("@a"));
    ToolRun run =
        Imports.run(
            "<!DOCTYPE mirrors [<!ENTITY e SYSTEM \""
                + entity.toUri()
                + "\">]><mirrors><mirror>&e;</mirror></mirrors>");

    assertThat(run.status()).isOne();
    assertThat(run.err()).contains("looks like XML").doesNotContain("a.example.org");
  }

  @Test
  void refusesWhatIsTooDeepOrTooLarge() {
    StringBuilder aliases = new StringBuilder("a0: &a0 [x]\n");
    for (int i = 1; i < 12; i++) {
      aliases.append("a" + i + ": &a" + i + " [" + ("*a" + (i - 1) + ",").repeat(9) + "]\n");
    }
    assertThat(Imports.run(aliases.toString()).err()).contains("more than 300000 values");
    for (String opening : new String[] {"[", "<a>", "- "}) {
      assertThat(Imports.run(opening.repeat(50_000)).err()).contains("deeper than 32 levels");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Name,URL,City,Country~São Paulo 1,@a,São Paulo,Brazil",
        "Our mirrors;;~;;~Mirror name;Town;Country code;Mirror URL (HTTPS)~São Paulo 1;São Paulo;br;@a",
        "Mirror\tLocation\tAddress~São Paulo 1\tSão Paulo, Brazil\t@a",
        "Name,Country,City,Where~São Paulo 1,BRA,São Paulo,@a",
        "{\"Brazil\": [{\"name\": \"São Paulo 1\", \"city\": \"São Paulo\", \"url\": \"@a\"}]}"
      })
  void readsNamesAndPlacesUnderUsualHeaders(String brief) {
    assertImports(
        text(brief),
        text(
            "{ id = a.example.org, url = \"@a\", name = São Paulo 1, city = São Paulo, country = BR }"));
  }

  @Test
  void aBadDescriptionCostsOnlyItself() {
    String report =
        assertImports(
            text("url,country,sponsor url,rsync~@a,Atlantis,javascript:alert(1),rsync://u@x/m"),
            text("{ id = a.example.org, url = \"@a\" }"));

    assertThat(report).contains("kept 3: a bad value was dropped", "Atlantis", "\"a.example.org\"");
  }

  @Test
  void namesTheColumnsThatItIgnores() {
    String report =
        assertImports(
            text("url;wieght;location;Unused~@a;5;50,11 8,68;"),
            text("{ id = a.example.org, url = \"@a\", location = [50.11, 8.68] }"));

    assertThat(report).contains("ignored the columns \"wieght\"" + System.lineSeparator());
  }

  @Test
  void ourOwnFormatsPassThrough(@TempDir Path folder) throws IOException {
    String mirrors =
        text(
            "{ id = x, url = [\"ftp://a.example.org/\", \"@a\"], subtree = iso }, { id = y, url = \"@a\", probe = false }");
    Files.writeString(folder.resolve("part.conf"), "mirrors = [" + mirrors + "]");
    Path list = Files.writeString(folder.resolve("list.conf"), "include \"part.conf\"");

    assertThat(ToolRun.of("mirrors", "import", list).succeeded().out())
        .isEqualTo(ListText.of(Imports.list(mirrors)));
    assertImports(
        "192.0.2.1 a.example.org\n",
        "{ id = a.example.org, url = \"http://a.example.org/\", addresses = \"192.0.2.1\" }");
  }
}
