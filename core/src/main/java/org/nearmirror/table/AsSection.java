package org.nearmirror.table;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;

/**
 * Each address's AS, as a sorted list of ranges for each family. Few requests ask for it, so it is
 * kept out of the trie, where it would stop the ASes of one place from sharing a ranking.
 */
final class AsSection {
  static final int IPV4_ROW = 8;
  static final int IPV6_ROW = 20;

  private AsSection() {}

  static byte[] writeIpv4(RangeMap ases) {
    int from = ases.rangeOf(Address.FIRST_IPV4);
    int to = ases.rangeOf(Address.LAST_IPV4);
    long[] rows = new long[to - from + 1];
    for (int range = from; range <= to; range++) {
      long first = range == from ? 0 : ases.low(range) & 0xffff_ffffL;
      rows[range - from] = (long) as(ases, range) << 32 | first;
    }
    ByteBuffer bytes = ByteBuffer.allocate(IPV4_ROW * rows.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asLongBuffer().put(rows);
    return bytes.array();
  }

  static byte[] writeIpv6(RangeMap ases) {
    // The ranges that lie wholly in IPv4, if any do, are left out.
    int from = ases.rangeOf(Address.FIRST_IPV4.previous()) + 1;
    int to = Math.max(from, ases.rangeOf(Address.LAST_IPV4.next()));
    ByteBuffer rows = ByteBuffer.allocate(IPV6_ROW * (ases.size() - (to - from)));
    rows.order(ByteOrder.LITTLE_ENDIAN);
    for (int range = 0; range < ases.size(); range = range + 1 == from ? to : range + 1) {
      rows.putLong(ases.high(range)).putLong(ases.low(range)).putInt(as(ases, range));
    }
    return rows.array();
  }

  private static int as(RangeMap ases, int range) {
    return ases.value(range) == RangeMap.NONE ? 0 : ases.value(range);
  }

  /** Returns the address's AS, or null. */
  static @Nullable Long find(ByteBuffer file, Address address) {
    boolean ipv4 = address.isIpv4();
    int size = ipv4 ? IPV4_ROW : IPV6_ROW;
    int start = Format.section(file, ipv4 ? Format.IPV4_ASES_AT : Format.IPV6_ASES_AT);
    int as = 0;
    for (int from = 0, to = count(file, ipv4) - 1; from <= to; ) {
      int middle = (from + to) >>> 1;
      int row = start + size * middle;
      if (first(file, row, ipv4).compareTo(address) <= 0) {
        as = file.getInt(row + size - 4);
        from = middle + 1;
      } else {
        to = middle - 1;
      }
    }
    return as == 0 ? null : Integer.toUnsignedLong(as);
  }

  static RangeMap read(Object source, ByteBuffer file) {
    try {
      return read(file, false)
          .overlaidWith(read(file, true))
          .map(as -> as == 0 ? RangeMap.NONE : as);
    } catch (IllegalArgumentException e) {
      throw Format.damaged(source, "its ASes are out of order");
    }
  }

  private static RangeMap read(ByteBuffer file, boolean ipv4) {
    int size = ipv4 ? IPV4_ROW : IPV6_ROW;
    int row = Format.section(file, ipv4 ? Format.IPV4_ASES_AT : Format.IPV6_ASES_AT);
    RangeMap.Appender ases = new RangeMap.Appender();
    for (int left = count(file, ipv4); left > 0; left--, row += size) {
      Address first = first(file, row, ipv4);
      ases.startAt(first.high(), first.low(), file.getInt(row + size - 4));
    }
    if (ipv4) {
      ases.startAt(0, Address.LAST_IPV4.low() + 1, RangeMap.NONE);
    }
    return ases.build();
  }

  private static int count(ByteBuffer file, boolean ipv4) {
    int ipv6At = Format.section(file, Format.IPV6_ASES_AT);
    return ipv4
        ? (ipv6At - Format.section(file, Format.IPV4_ASES_AT)) / IPV4_ROW
        : (file.getInt(Format.MIRRORS_AT) - ipv6At) / IPV6_ROW;
  }

  private static Address first(ByteBuffer file, int row, boolean ipv4) {
    return ipv4
        ? Address.ipv4(file.getInt(row))
        : new Address(file.getLong(row), file.getLong(row + 8));
  }
}
