package org.nearmirror.table;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.List;
import org.nearmirror.file.InputException;
import org.nearmirror.mirror.Mirror;

/** Checks a file's frame, checksum and every pointer, so that no later lookup can fail. */
final class TableVerifier {
  private static final int HEAD_WORDS = Format.NODE_ENTRIES / 4;
  private static final int MAX_NODE_WORDS = HEAD_WORDS + (1 << Format.NODE_BITS);

  private final Object source;
  private final ByteBuffer file;

  /** A bit for every second byte, set where a ranking or a node starts. Its last word stays 0. */
  private long[] starts = {0};

  private int nodesAt;

  TableVerifier(Object source, ByteBuffer file) {
    this.source = source;
    this.file = file;
  }

  static void verifyFrame(Object source, ByteBuffer header, long length) {
    if (header.limit() >= Long.BYTES && header.getLong(0) != Format.MAGIC) {
      throw new InputException(
          source,
          "not a Nearmirror table, or damaged at its start; make one with table-tool compile");
    }
    if (header.limit() < Format.HEADER_SIZE) {
      throw Format.damaged(source, "only " + length + " bytes");
    }
    long version = Integer.toUnsignedLong(header.getInt(Format.VERSION_AT));
    if (version > Format.VERSION) {
      throw new InputException(
          source,
          "the table is too new (format "
              + version
              + ", and this release reads up to "
              + Format.VERSION
              + "); upgrade Nearmirror here");
    }
    if (version < Format.OLDEST_VERSION) {
      throw new InputException(
          source,
          "the table is too old (format "
              + version
              + ", and this release reads from "
              + Format.OLDEST_VERSION
              + "); compile it again");
    }
    long expected = header.getLong(Format.LENGTH_AT);
    if (length != expected
        || length < Format.RANKINGS + Format.TIERS
        || length > Format.MAX_LENGTH) {
      throw Format.damaged(
          source, "expected " + expected + " bytes but found " + length + ", perhaps half-written");
    }
  }

  /** Returns the mirror list of a sound file. */
  List<Mirror> verify() {
    verifyFrame(source, file, file.limit());
    int expected = file.getInt(Format.CHECKSUM_AT);
    int actual = Format.checksum(file);
    if (actual != expected) {
      throw Format.damaged(
          source, "expected checksum %08x but found %08x".formatted(expected, actual));
    }
    nodesAt = file.getInt(Format.NODES_AT);
    int mirrorsAt = file.getInt(Format.MIRRORS_AT);
    int placesAt = Format.section(file, Format.PLACES_AT);
    int ipv4At = Format.section(file, Format.IPV4_ASES_AT);
    int ipv6At = Format.section(file, Format.IPV6_ASES_AT);
    int ranges = file.getInt(Format.RANGES_AT);
    check(
        Format.RANKINGS + Format.tiersAt(file) <= nodesAt
            && nodesAt <= placesAt
            && placesAt <= ipv4At
            && ipv4At <= ipv6At
            && ipv6At <= mirrorsAt
            && mirrorsAt < file.limit()
            && nodesAt % 4 == 0
            && (ipv4At - placesAt) % 4 == 0
            && (ipv6At - ipv4At) % AsSection.IPV4_ROW == 0
            && (mirrorsAt - ipv6At) % AsSection.IPV6_ROW == 0,
        Format.NODES_AT);
    check(file.getInt(Format.UNIT_AT) >>> 1 == 0, Format.UNIT_AT);
    check(ranges > 0 && ranges <= Format.MAX_RANGES, Format.RANGES_AT);
    List<Mirror> mirrors =
        MirrorSection.read(source, file.slice(mirrorsAt, file.limit() - mirrorsAt));
    starts = new long[placesAt / 128 + 2];
    verifyRankings(nodesAt, mirrors.size());
    verifyNodes(placesAt);
    for (int at = placesAt; at < ipv4At; at += 4) {
      verifyEntry(at);
      check(file.getInt(at) > 0 && file.getChar(file.getInt(at) + Format.LATITUDE) > 0, at);
    }
    for (int at = Format.IPV4_ROOT; at < Format.RANKINGS; at += 4) {
      check(at >= Format.IPV6_ROOT || file.getInt(at) < 0, at);
      verifyEntry(at);
    }
    return mirrors;
  }

  private void verifyRankings(int end, int mirrors) {
    check(file.getChar(Table.UNKNOWN) == 0, Table.UNKNOWN);
    int tiersAt = Format.tiersAt(file);
    // What is too short for a ranking is padding.
    for (int at = Format.RANKINGS; at + tiersAt <= end; ) {
      int tiers = file.getChar(at);
      markStart(at);
      check(
          tiersAt < Format.TIERS
              || (file.getChar(at + Format.LATITUDE) <= 180 * Format.STEPS_PER_DEGREE + 1
                  && file.getChar(at + Format.LONGITUDE) <= 360 * Format.STEPS_PER_DEGREE),
          at);
      for (at += tiersAt; tiers > 0; tiers--) {
        check(at + 4 <= end, at);
        int size = file.getChar(at + 2) & Format.TIER_SIZE_MASK;
        check(
            size > 0
                && at + 4 + 2 * size <= end
                && Evidence.of(file.getChar(at + 2) >>> Format.TIER_SIZE_BITS) != null,
            at);
        for (at += 4; size > 0; size--, at += 2) {
          check(file.getChar(at) < mirrors, at);
        }
      }
    }
  }

  /** A server's start waits for this, and in a cold JVM an array is far quicker than a buffer. */
  private void verifyNodes(int end) {
    IntBuffer words = file.slice(0, end).order(file.order()).asIntBuffer();
    int[] window = new int[16 * MAX_NODE_WORDS];
    for (int at = nodesAt; at < end; ) {
      int length = Math.min(window.length, (end - at) / 4);
      words.get(at / 4, window, 0, length);
      int word = 0;
      do {
        word = verifyNode(window, word, length, at + 4 * word);
      } while (word + MAX_NODE_WORDS <= length);
      at += 4 * word;
    }
  }

  /** Takes where a node starts in a window of the file, and returns where it ends. */
  private int verifyNode(int[] window, int start, int length, int node) {
    check(start + HEAD_WORDS <= length && (window[start] & 1) == 1, node);
    int runs = 0;
    int counts = 0;
    for (int word = 0; word < 4; word++) {
      counts |= runs << (8 * word);
      runs += Integer.bitCount(window[start + 2 * word]);
      runs += Integer.bitCount(window[start + 2 * word + 1]);
    }
    int end = start + HEAD_WORDS + runs;
    check(counts == window[start + Format.NODE_COUNTS / 4] && end <= length, node);
    int sound = 1;
    for (int word = start + HEAD_WORDS; word < end; word++) {
      sound &= soundness(window[word]);
    }
    check(sound == 1, node);
    // Marked last: a node points only to earlier ones, so there is no cycle.
    markStart(node);
    return end;
  }

  private void verifyEntry(int at) {
    check(soundness(file.getInt(at)) == 1, at);
  }

  /** Returns 1 if an entry points to a start of the kind that its flag says, else 0. */
  private int soundness(int entry) {
    int target = entry & ~Format.NODE_FLAG;
    long isStart = starts[Math.min(target >>> 7, starts.length - 1)] >>> (target >>> 1);
    int isOfItsKind = (entry ^ (target - nodesAt)) >>> 31;
    return (int) isStart & ~target & isOfItsKind;
  }

  private void markStart(int at) {
    starts[at >>> 7] |= 1L << (at >>> 1);
  }

  private void check(boolean sound, int at) {
    if (!sound) {
      throw Format.damaged(source, "an impossible value at byte " + at);
    }
  }
}
