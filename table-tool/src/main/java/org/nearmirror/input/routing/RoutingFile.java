package org.nearmirror.input.routing;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.AsNumbers;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.input.Archive;
import org.nearmirror.input.BadRows;
import org.nearmirror.input.Decompressed;
import org.nearmirror.input.FirstRows;
import org.nearmirror.input.Inputs;
import org.nearmirror.input.MmdbFile;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.input.bgp.LineFormat;
import org.nearmirror.input.bgp.MrtReader;
import org.nearmirror.input.irr.IrrReader;
import org.nearmirror.input.irr.Registry;
import org.nearmirror.input.topology.Announcements;
import org.nearmirror.input.topology.Links;
import org.nearmirror.table.RangeMap;

/** What one routing file holds. Its format is told from its content. */
final class RoutingFile {
  private static final int MAX_UNRECOGNISED_LINES = 1_000;

  final Links links = new Links();
  final Announcements observed = new Announcements();
  final Announcements registered = new Announcements();
  final Registry registry = new Registry();
  final Tally tally;

  private @Nullable IrrReader irr;
  private @Nullable LineFormat format;
  private boolean whole = true;
  private String start = "";

  private final BadRows bad;

  private RoutingFile(String source) {
    tally = new Tally(source);
    bad = new BadRows(tally);
  }

  /**
   * Reads a file, or each one in an archive. One that is cut off is an {@link InputException}
   * unless that is allowed.
   */
  static List<RoutingFile> read(Path file, boolean allowTruncated, Reporter reporter) {
    List<RoutingFile> members = new ArrayList<>();
    try (Decompressed bytes = Archive.open(file, true, reporter)) {
      Archive.forEach(
          file,
          bytes,
          (source, in) -> {
            RoutingFile member = new RoutingFile(source);
            member.read(in, bytes, reporter);
            members.add(member);
          });
      members.get(members.size() - 1).whole &= !bytes.isTruncated();
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    }
    members.forEach(member -> member.check(allowTruncated));
    return members;
  }

  private void read(InputStream in, Decompressed bytes, Reporter reporter) throws IOException {
    if (MrtReader.recognises(Inputs.peek(in, MrtReader.HEADER))) {
      whole = readMrt(in);
    } else if (MmdbFile.isBinary(in)) {
      readMmdb(in, reporter);
    } else {
      AsColumns columns = AsColumns.of(tally.source(), new FirstRows(in));
      LineReader lines = new LineReader(tally.source(), in);
      if (columns != null) {
        columns.read(lines, bytes, observed, tally);
      } else {
        readText(lines, bytes);
      }
    }
  }

  private void check(boolean allowTruncated) {
    if (!whole && !allowTruncated) {
      throw new InputException(
          tally.source(),
          "the file is cut off; fetch it again, or accept the part that is there with --allow-truncated");
    }
    if (tally.isEmpty()) {
      throw unrecognised();
    }
    if (!whole) {
      tally.warn("the file is cut off, so routes may be missing");
    }
  }

  private void readMmdb(InputStream in, Reporter reporter) throws IOException {
    RangeMap ases = MmdbFile.read(in, RoutingFile::as, tally, reporter);
    if (ases.isEmpty()) {
      throw new InputException(
          tally.source(), "no record has an AS; give a database of places or countries to --geo");
    }
    for (int i = 0; i < ases.size(); i++) {
      if (ases.value(i) != RangeMap.NONE) {
        observed.add(ases.first(i), ases.last(i), ases.value(i));
      }
    }
  }

  private static int as(Map<?, ?> record) {
    Object as =
        MmdbFile.field(
            record,
            "autonomous_system_number",
            "traits.autonomous_system_number",
            "asn",
            "as_number");
    long number = as == null ? -1 : AsNumbers.tryParse(as.toString());
    return number > 0 ? (int) number : RangeMap.NONE;
  }

  private boolean readMrt(InputStream in) throws IOException {
    return new MrtReader(tally, (prefix, peer, path) -> path.addTo(links, observed, prefix, peer))
        .read(in);
  }

  private void readText(LineReader lines, Decompressed bytes) {
    long number = 0;
    for (String line = lines.next(), following; line != null; line = following) {
      following = lines.next();
      // Half a line could name another AS than the whole one.
      if (following != null || !bytes.isTruncated()) {
        accept(line, ++number);
      }
    }
    if (irr != null) {
      irr.finish();
    }
  }

  private void accept(String line, long number) {
    if (irr == null && format == null && !isComment(line)) {
      recognise(line, number);
    }
    if (irr != null) {
      irr.accept(line, number);
    } else if (format != null && !isComment(line)) {
      try {
        format.read(line, links, observed);
        tally.count(format.unit());
        bad.end();
      } catch (IllegalArgumentException e) {
        bad.skip(number, e);
      }
    }
  }

  private void recognise(String line, long number) {
    if (IrrReader.startsObject(line)) {
      irr = new IrrReader(registry, registered, tally);
      return;
    }
    start = start.isEmpty() ? line : start;
    format = LineFormat.of(line);
    if (format == null) {
      tally.skip(number, InputException.quote(line) + " is not routing data");
    }
    if (tally.skipped() > MAX_UNRECOGNISED_LINES) {
      throw unrecognised();
    }
  }

  private static boolean isComment(String line) {
    return line.isBlank() || "#;%".indexOf(line.charAt(0)) >= 0;
  }

  private InputException unrecognised() {
    return new InputException(
        tally.source(),
        "holds no routing data"
            + (start.isEmpty() ? "" : ", but starts with " + InputException.quote(start))
            + "; give an IRR dump, an MRT RIB dump or its bgpdump -m text, CAIDA AS"
            + " relationships, a prefix-to-AS file, or an ASN database");
  }
}
