package org.nearmirror.input.rtt;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.address.Prefix;
import org.nearmirror.file.CsvFile;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.file.Words;
import org.nearmirror.input.FailedSample;
import org.nearmirror.input.Tally;

/** Reads one file of {@code client,mirror,ms}: the operator's own, or a day of clients' reports. */
final class RttCsv {
  /** A log may have a torn line. A file with more bad rows than this share is the wrong file. */
  private static final double MAX_BAD_SHARE = 0.1;

  private static final int MAX_BAD_IN_A_ROW = 1_000;

  private static final Pattern LATITUDE = Pattern.compile("-?\\d{1,2}[.,]\\d+");
  private static final Pattern SECONDS = Pattern.compile("\\d{9,11}([.,]\\d*)?");
  private static final Pattern OFFSET = Pattern.compile(" ?([+-]\\d\\d):?(\\d\\d)$");
  private static final Prefix LOOPBACK = Prefix.parse("127.0.0.0/8");
  private static final Prefix IPV6_LOOPBACK = Prefix.parse("::1");

  private final CsvFile csv;
  private final String source;
  private final MirrorNames mirrors;
  private final SampleStore store;
  private final Tally tally;
  private final UnitCheck unit = new UnitCheck();
  private final int clientColumn;
  private final int mirrorColumn;
  private final int msColumn;
  private final int timeColumn;
  private final boolean isReports;
  private long undated;

  // The rows of one report share their client and time, which are therefore parsed once.
  private String lastName = "";
  private @Nullable Prefix lastClient;
  private String lastStamp = "";
  private long lastTime = Sample.UNDATED;

  RttCsv(LineReader lines, MirrorNames mirrors, SampleStore store, Tally tally) {
    this.mirrors = mirrors;
    this.store = store;
    this.tally = tally;
    source = lines.source();
    csv = CsvFile.open(lines, cells -> client(cells.get(0)) != null, "client", "mirror", "ms");
    clientColumn = csv.column("client");
    mirrorColumn = csv.column("mirror");
    msColumn = csv.column("ms");
    timeColumn = csv.column("time");
    isReports = timeColumn >= 0 && csv.column("bytes-per-second") >= 0;
    if (isReports) {
      csv.expectTornRows();
    }
  }

  /** Reads the rows. A report that is dated after {@code latest} is a bad row. */
  void read(long latest) {
    InputException firstFault = null;
    String stranger = null;
    long rows = 0;
    for (int badInARow = 0; csv.next(); rows++) {
      if (isReports && csv.size() < csv.header().size()) {
        tally.count("half-written rows");
        continue;
      }
      try {
        if (!add(latest) && stranger == null) {
          stranger = "line " + csv.line() + " has " + InputException.quote(csv.get(mirrorColumn));
        }
        badInARow = 0;
      } catch (IllegalArgumentException e) {
        String fault = String.valueOf(e.getMessage());
        firstFault = firstFault == null ? csv.error(fault) : firstFault;
        tally.skip(csv.line(), fault);
        if (++badInARow == MAX_BAD_IN_A_ROW && !isReports) {
          throw firstFault;
        }
      }
    }
    // Nothing that a client sends, and no crash of a server, may stop the nightly compile.
    if (!isReports) {
      judge(rows, firstFault, stranger);
    }
  }

  private void judge(long rows, @Nullable InputException firstFault, @Nullable String stranger) {
    if (firstFault != null && tally.skipped() > MAX_BAD_SHARE * rows) {
      throw firstFault;
    }
    unit.check(source);
    if (stranger != null) {
      tally.warn(
          "rows for mirrors that are not in the list are left out ("
              + stranger
              + "); name mirrors by their id");
    } else if (rows == 0) {
      tally.warn("holds no sample; add rows like 192.0.2.0/24,fra,12.5");
    }
    if (undated > 0) {
      tally.warn(
          undated
              + " samples count as new, since their time cannot be read; write it in seconds since"
              + " 1970, or like 2026-03-01T12:00:00Z");
    }
  }

  /** Takes a row, and returns false if its mirror is not in the list. */
  private boolean add(long latest) {
    csv.refuseSplitDecimal();
    Prefix client = client();
    long time = time();
    if (isReports && (time == Sample.UNDATED || time > latest)) {
      throw new IllegalArgumentException(
          "time: "
              + InputException.quote(lastStamp)
              + " is not of this file's day; remove the row");
    }
    String id = csv.get(mirrorColumn);
    String value = isReports ? csv.get(msColumn) : csv.quantity(msColumn);
    double ms = FailedSample.matches(value) ? 0 : Words.number(value);
    Integer mirror = mirrors.withId(id);
    if (mirror == null) {
      if (LATITUDE.matcher(id).matches()) {
        throw new IllegalArgumentException(
            InputException.quote(id) + " is a latitude, not a mirror; give places to --geo");
      }
      tally.count("samples of other mirrors");
    } else if (ms <= 0) {
      tally.count("failed samples");
    } else {
      tally.count("samples");
      store.add(client, new Sample(mirror, ms, time, isReports));
      undated += time == Sample.UNDATED && !lastStamp.isEmpty() ? 1 : 0;
      if (!LOOPBACK.contains(client.first()) && !client.equals(IPV6_LOOPBACK)) {
        unit.add(ms);
      }
    }
    return mirror != null;
  }

  private Prefix client() {
    String name = csv.get(clientColumn);
    if (!name.equals(lastName)) {
      lastName = name;
      lastClient = client(name);
    }
    if (lastClient == null) {
      throw new IllegalArgumentException(
          "client: "
              + InputException.quote(name)
              + " is not an address or prefix; write it like 192.0.2.0/24");
    }
    return lastClient;
  }

  /** Takes an address as a server takes a client's. */
  private static @Nullable Prefix client(String text) {
    Address address = text.contains("/") ? null : Address.tryParseEndpoint(text);
    return address == null ? Prefix.tryParse(text) : new Prefix(address.unwrapped(), 128);
  }

  private long time() {
    String stamp = csv.get(timeColumn);
    if (!stamp.equals(lastStamp)) {
      lastStamp = stamp;
      long time = SECONDS.matcher(stamp).matches() ? (long) Words.number(stamp) : isoTime(stamp);
      lastTime = time > 0 && time <= Sample.LAST_TIME ? time : Sample.UNDATED;
    }
    return lastTime;
  }

  /** Reads a date, with or without a time of day, which is in UTC unless it has an offset. */
  private static long isoTime(String stamp) {
    try {
      if (stamp.length() <= "2026-03-01".length()) {
        return LocalDate.parse(stamp).toEpochDay() * SampleDates.SECONDS_A_DAY;
      }
      String text = stamp.toUpperCase(Locale.ROOT).replace(" UTC", "Z");
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              OFFSET.matcher(text).replaceFirst("$1:$2").replace(' ', 'T'),
              OffsetDateTime::from,
              LocalDateTime::from);
      return time instanceof OffsetDateTime zoned
          ? zoned.toEpochSecond()
          : LocalDateTime.from(time).toEpochSecond(ZoneOffset.UTC);
    } catch (DateTimeException e) {
      return Sample.UNDATED;
    }
  }
}
