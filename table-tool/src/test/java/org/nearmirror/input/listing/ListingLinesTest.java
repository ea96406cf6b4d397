package org.nearmirror.input.listing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListingLinesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          rsync | -rw-r--r--  5,000,000,000 2020/01/31 12:00:05 a/b c         | FILE a/b c 5000000000 2020-01-31T12:00:05Z/1
          rsync | -rw-r----- 1.234 2020/01/31 12:00:05 a -> b                 | FILE a -> b 1234 2020-01-31T12:00:05Z/1 closed
          rsync | -rw-r--r-- 1 2020/01/31 12:00:05 \\#303\\#251\\#134#012\\$1 | FILE é\\#012\\$1 1 2020-01-31T12:00:05Z/1
          rsync | lrwxrwxrwx 4 2020/01/31 12:00:05 a -> ../b                  | LINK a>../b 4 2020-01-31T12:00:05Z/1
          rsync | drwxr-x--- 4096 2020/01/31 12:00:05 a                       | FOLDER a 4096 2020-01-31T12:00:05Z/1 closed
          rsync | drwx--x--x 4096 2020/01/31 12:00:05 a                       | FOLDER a 4096 2020-01-31T12:00:05Z/1 closed
          rsync | -rw-r--r-- 1.23M 2020/01/31 12:00:05 a                      |
          rsync | -rw-r--r-- 1 2020/13/31 12:00:05 a                          |
          rsync | prw-r--r-- 0 2020/01/31 12:00:05 a                          |
          rsync | ---------- Welcome to the mirror of the year ----------     |
          list  | -rw-r--r-- 1 ftp ftp 5000000000 Jan 31  2020 a b            | FILE a b 5000000000 2020-01-31T00:00:00Z/86400
          list  | lrwxrwxrwx 1 0 0 1 Jan 31  2020 a -> b                      | LINK a>b 1 2020-01-31T00:00:00Z/86400
          list  | -rw------- 1 0 0 1 Jan 31  2020 a                           | FILE a 1 2020-01-31T00:00:00Z/86400 closed
          list  | 01-31-20  01:05PM                 1234 a b                  | FILE a b 1234 2020-01-31T13:05:00Z/60
          list  | 01-31-2020  12:05AM       <DIR>          a                  | FOLDER a 0 2020-01-31T00:05:00Z/60
          list  | ---------- 1 owner group 7 Jan 31  2020 a                   | FILE a 7 2020-01-31T00:00:00Z/86400
          list  | total 12                                                    |
          mlsd  | Type=File;Size=7;Modify=20200131120005.123; a; b            | FILE a; b 7 2020-01-31T12:00:05Z/1
          mlsd  | type=OS.unix=slink:/b;size=2;modify=20200131120005; a       | LINK a 2 2020-01-31T12:00:05Z/1
          mlsd  | type=file;size=7;modify=20200131120005;UNIX.mode=0640; a    | FILE a 7 2020-01-31T12:00:05Z/1 closed
          mlsd  | type=dir;sizd=7;modify=20200131120005;UNIX.mode=0755; a     | FOLDER a 7 2020-01-31T12:00:05Z/1
          mlsd  | type=file;size=7;modify=20200131120005;perm=r; UNIX.mode=   | FILE UNIX.mode= 7 2020-01-31T12:00:05Z/1
          mlsd  | type=file;size=many; a                                      |
          """)
  void readsALine(String format, String line, String expected) throws IOException {
    List<Listed> entries = new ArrayList<>();
    InputStream in = new ByteArrayInputStream((line + "\r\n").getBytes(UTF_8));
    if (format.equals("rsync")) {
      RsyncListing.parse(in, entries::add);
    } else {
      new FtpLines(format.equals("mlsd")).parse(in, entries::add);
    }

    assertThat(entries.stream().map(ListingLinesTest::describe).findAny().orElse(null))
        .isEqualTo(expected);
  }

  @Test
  void aLineOfVeryManyWordsIsNotTried() throws IOException {
    String line = "-rw-r--r-- 1 " + "1 ".repeat(400) + "Jan 31  2020 a\r\n";
    List<Listed> entries = new ArrayList<>();

    assertThat(
            new FtpLines(false).parse(new ByteArrayInputStream(line.getBytes(UTF_8)), entries::add))
        .isFalse();
    assertThat(entries).isEmpty();
  }

  private static String describe(Listed entry) {
    return "%s %s%s %d %s/%d%s"
        .formatted(
            entry.kind(),
            entry.path(),
            entry.target().isEmpty() ? "" : ">" + entry.target(),
            entry.size(),
            Instant.ofEpochSecond(entry.time()),
            entry.precision(),
            entry.isPublic() ? "" : " closed");
  }
}
