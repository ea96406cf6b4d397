package org.nearmirror.table;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.nearmirror.file.InputException;

/** The offsets and constants of docs/table-format.md. All numbers are little-endian. */
final class Format {
  /** The bytes {@code 89 N M T CR LF 1A LF}, which a transfer in text mode cannot leave whole. */
  static final long MAGIC = 0x0a1a_0a0d_544d_4e89L;

  static final int VERSION = 2;
  static final int OLDEST_VERSION = 1;
  static final int MAX_LENGTH = 1 << 30;
  static final int MAX_RANGES = 100_000_000;

  static final int VERSION_AT = 8;
  static final int CHECKSUM_AT = 12;
  static final int LENGTH_AT = 16;
  static final int UNIT_AT = 24;
  static final int RANGES_AT = 28;
  static final int NODES_AT = 32;
  static final int MIRRORS_AT = 36;
  static final int FLAGS_AT = 40;
  static final int LINKED_AT = 42;
  static final int PLACES_AT = 44;
  static final int IPV4_ASES_AT = 48;
  static final int IPV6_ASES_AT = 52;
  static final int MEASURED_UNTIL_AT = 56;
  static final int HEADER_SIZE = 64;

  /** The flag of a table in which some address has a country. */
  static final int HAS_COUNTRIES = 1;

  static final int ROOT_BITS = 16;
  static final int ROOT_SLOTS = 1 << ROOT_BITS;
  static final int IPV4_ROOT = HEADER_SIZE;
  static final int IPV6_ROOT = IPV4_ROOT + 4 * ROOT_SLOTS;
  static final int RANKINGS = IPV6_ROOT + 4 * ROOT_SLOTS;

  /** Where an IPv4 address starts among the 128 bits. */
  static final int IPV4_DEPTH = 96;

  static final int NODE_BITS = 8;
  static final int NODE_COUNTS = 32;
  static final int NODE_ENTRIES = 36;

  /** Set in an entry that points to a node rather than to a ranking. */
  static final int NODE_FLAG = Integer.MIN_VALUE;

  // What a ranking says of its clients, between its count and its tiers. Version 1 has none of it.
  static final int COUNTRY = 2;
  static final int LATITUDE = 4;
  static final int LONGITUDE = 6;
  static final int TIERS = 8;

  static final int STEPS_PER_DEGREE = 100;
  static final double STEPS_PER_SHARE = 10_000;

  static final int TIER_SIZE_BITS = 12;
  static final int TIER_SIZE_MASK = (1 << TIER_SIZE_BITS) - 1;

  private Format() {}

  /** Returns how far a ranking's tiers are from its start. */
  static int tiersAt(ByteBuffer file) {
    return file.getInt(VERSION_AT) == 1 ? 2 : TIERS;
  }

  /** Returns the offset of a section that version 1 lacks. There it is empty. */
  static int section(ByteBuffer file, int field) {
    return file.getInt(file.getInt(VERSION_AT) == 1 ? MIRRORS_AT : field);
  }

  /** Returns the CRC-32C of all that follows the checksum field. */
  static int checksum(ByteBuffer file) {
    CRC32C crc = new CRC32C();
    crc.update(file.slice(LENGTH_AT, file.limit() - LENGTH_AT));
    return (int) crc.getValue();
  }

  static InputException tooLarge() {
    return new InputException(
        "table",
        "larger than 1 GiB or " + MAX_RANGES + " ranges; compile from fewer or coarser sources");
  }

  static InputException damaged(Object source, String fault) {
    return new InputException(
        source, "the table is damaged (" + fault + "); copy or compile it again");
  }
}
