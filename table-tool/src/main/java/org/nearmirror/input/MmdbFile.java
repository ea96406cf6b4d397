package org.nearmirror.input;

import com.maxmind.db.CHMCache;
import com.maxmind.db.Reader;
import it.unimi.dsi.fastutil.ints.Int2IntMap;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.file.InputException;
import org.nearmirror.table.RangeMap;

/** Reads all networks of a MaxMind DB file. */
public final class MmdbFile {
  /*
   * The library's own iterator builds an address and decodes a record for each of 15 million
   * networks. Here the search tree is walked directly, and the library is asked once for each
   * distinct record, by an address that leads to it.
   */
  private static final int MAX_SIZE = 1 << 30;
  private static final int IPV4_DEPTH = 96;
  private static final int UNSEEN = -2;
  private static final int SNIFFED = 512;

  private final ByteBuffer file;
  private final Reader library;
  private final ToIntFunction<Map<?, ?>> values;
  private final Tally tally;
  private final Reporter reporter;
  private final int nodes;
  private final int recordBits;
  private final Int2IntMap byRecord = new Int2IntOpenHashMap();
  private int ipv4Root;
  private long visits;
  private long networks;

  private MmdbFile(
      byte[] bytes, Reader library, ToIntFunction<Map<?, ?>> values, Tally tally, Reporter reporter)
      throws IOException {
    file = ByteBuffer.wrap(bytes);
    this.library = library;
    this.values = values;
    this.tally = tally;
    this.reporter = reporter;
    recordBits = library.getMetadata().recordSize();
    long count = library.getMetadata().nodeCount();
    if (!Set.of(24, 28, 32).contains(recordBits)
        || count < 1
        || count * recordBits / 4 > bytes.length) {
      throw new IOException("its search tree does not fit the file");
    }
    nodes = (int) count;
  }

  /**
   * Whether a stream that supports mark is no text. An MMDB file has its mark at the end, but
   * starts with small numbers, whose top bytes are 0.
   */
  public static boolean isBinary(InputStream in) throws IOException {
    byte[] head = Inputs.peek(in, SNIFFED);
    for (int i = 0; i + 1 < head.length; i += 2) {
      if (head[i] == 0 && head[i + 1] == 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns the first value that a record has at one of these paths, like "country.iso_code". */
  public static @Nullable Object field(@Nullable Object record, String... paths) {
    for (String path : paths) {
      Object value = record;
      for (int from = 0, dot; value != null && from <= path.length(); from = dot + 1) {
        dot = path.indexOf('.', from) < 0 ? path.length() : path.indexOf('.', from);
        value = value instanceof Map<?, ?> map ? map.get(path.substring(from, dot)) : null;
      }
      if (value != null && !value.equals("")) {
        return value;
      }
    }
    return null;
  }

  /**
   * Maps each address to the value of its record, and counts the networks that have one.
   *
   * @param values is asked once for each record, and gives {@link RangeMap#NONE} for one of no use
   */
  public static RangeMap read(
      InputStream in, ToIntFunction<Map<?, ?>> values, Tally tally, Reporter reporter)
      throws IOException {
    if (Arrays.equals(Inputs.peek(in, SNIFFED), new byte[SNIFFED])) {
      throw new InputException(
          tally.source(), "starts with zeros, as no MMDB file does; fetch it again");
    }
    byte[] bytes = in.readNBytes(MAX_SIZE);
    if (in.read() >= 0) {
      throw new InputException(
          tally.source(), "is larger than 1 GiB; use a smaller edition of the database");
    }
    try (Reader library = new Reader(new ByteArrayInputStream(bytes), new CHMCache())) {
      return new MmdbFile(bytes, library, values, tally, reporter).networks();
    } catch (InputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      // The library meets damage with all kinds of exceptions.
      InputException failure =
          new InputException(
              tally.source(),
              "is neither text nor a whole MMDB file ("
                  + e.getMessage()
                  + "); fetch it again, or for a .BIN or .dat file, take its CSV or MMDB edition");
      failure.initCause(e);
      throw failure;
    }
  }

  private RangeMap networks() throws IOException {
    RangeMap.Appender ipv4 = new RangeMap.Appender();
    RangeMap.Appender ipv6 = new RangeMap.Appender();
    if (library.getMetadata().ipVersion() == 6) {
      for (int depth = 0; depth < IPV4_DEPTH && isNode(ipv4Root); depth++) {
        ipv4Root = child(ipv4Root, 0);
      }
      walk(0, 0, 0, 0, ipv6);
    }
    walk(ipv4Root, 0, Address.FIRST_IPV4.low(), IPV4_DEPTH, ipv4);
    ipv4.startAt(0, Address.LAST_IPV4.low() + 1, RangeMap.NONE);
    if (networks > 0) {
      tally.count("networks", networks);
    }
    return ipv6.build().overlaidWith(ipv4.build());
  }

  private void walk(int record, long high, long low, int depth, RangeMap.Appender map)
      throws IOException {
    // An IPv6 tree links to its IPv4 part from ::/96, and often from 6to4 and Teredo as well.
    boolean alias = record == ipv4Root && isNode(record) && !Address.isIpv4(high, low);
    if (alias || !isNode(record)) {
      map.startAt(high, low, alias || record == nodes ? RangeMap.NONE : value(record, high, low));
      return;
    }
    if (depth == 128 || ++visits > 8L * nodes + 1_000_000) {
      throw new IOException("its search tree has a loop");
    }
    if (visits % 65_536 == 0) {
      reporter.progress("reading the networks of " + tally.source(), (double) visits / nodes);
    }
    long bit = Long.MIN_VALUE >>> depth;
    walk(child(record, 0), high, low, depth + 1, map);
    walk(
        child(record, 1),
        depth < 64 ? high | bit : high,
        depth < 64 ? low : low | bit,
        depth + 1,
        map);
  }

  private boolean isNode(int record) {
    return Integer.compareUnsigned(record, nodes) < 0;
  }

  private int child(int node, int side) {
    int at = node * (recordBits / 4);
    return switch (recordBits) {
      case 24 -> file.getInt(at + 3 * side) >>> 8;
      case 28 ->
          side == 0
              ? file.getInt(at) >>> 8 | (file.get(at + 3) & 0xf0) << 20
              : file.getInt(at + 3) & 0x0fff_ffff;
      default -> file.getInt(at + 4 * side);
    };
  }

  private int value(int record, long high, long low) throws IOException {
    int value = byRecord.getOrDefault(record, UNSEEN);
    if (value == UNSEEN) {
      Map<?, ?> fields =
          library.get(InetAddress.getByAddress(new Address(high, low).toBytes()), Map.class);
      value = fields == null ? RangeMap.NONE : values.applyAsInt(fields);
      byRecord.put(record, value);
    }
    networks += value == RangeMap.NONE ? 0 : 1;
    return value;
  }
}
