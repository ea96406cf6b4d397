package org.nearmirror.table;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.IntBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.AtomicFile;
import org.nearmirror.mirror.Country;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorList;

/**
 * Makes a table file. The bytes depend only on which ranking each address has, not on the order in
 * which rankings were added, so {@link #add} may be called from several threads.
 */
public final class TableWriter {
  private final List<Mirror> mirrors;
  private final CostUnit unit;

  private final RankingPool rankings = new RankingPool();
  private int[] handles = {};
  private long measuredUntil;
  private double linkedShare;

  public TableWriter(List<Mirror> mirrors, CostUnit unit) {
    if (mirrors.isEmpty() || mirrors.size() > MirrorList.MAX_MIRRORS) {
      throw new IllegalArgumentException("a table of " + mirrors.size() + " mirrors");
    }
    this.mirrors = List.copyOf(mirrors);
    this.unit = unit;
  }

  /** Sets {@link Table#measuredUntil}. */
  public synchronized TableWriter measuredUntil(long epochSeconds) {
    measuredUntil = epochSeconds;
    return this;
  }

  /** Sets {@link Table#linkedShare}. */
  public synchronized TableWriter linkedShare(double share) {
    linkedShare = share;
    return this;
  }

  /** Returns a ranking's id, equal for equal rankings; {@link RangeMap#NONE} if it has no tiers. */
  public int add(Ranking ranking) {
    return add(ranking, null, null);
  }

  /**
   * As {@link #add(Ranking)}, for clients of a country and a place. It returns {@link
   * RangeMap#NONE} only if neither of these is known either.
   */
  public int add(Ranking ranking, @Nullable Country country, @Nullable Location place) {
    StringBuilder words = new StringBuilder().append(new char[Draft.HEAD]);
    for (Ranking.Tier tier : ranking.tiers()) {
      words
          .append((char) tier.cost())
          .append((char) (tier.evidence().code << Format.TIER_SIZE_BITS | tier.mirrors().size()));
      for (int mirror : tier.mirrors()) {
        words.append((char) Objects.checkIndex(mirror, mirrors.size()));
      }
    }
    return intern(
        words.toString().toCharArray(), words.length(), ranking.tiers().size(), country, place);
  }

  /** Returns the number of ids that have been given out. */
  public synchronized int size() {
    return rankings.size();
  }

  /** Returns a way to add rankings with no objects for their tiers, for one thread. */
  public Draft draft() {
    return new Draft();
  }

  /** One ranking after another, each made tier by tier. */
  public final class Draft {
    private static final int HEAD = Format.TIERS / 2;

    private final char[] words = new char[HEAD + 3 * mirrors.size() + 2];
    private int length = HEAD;
    private int tiers;
    private int cost;

    /** By mirror, the number of the last ranking that had it. */
    private final int[] lastIn = new int[mirrors.size()];

    private int number = 1;

    private Draft() {}

    /**
     * Adds a tier of the first {@code size} of these mirrors, but for those that the ranking
     * already has. It costs no less than the tier before it.
     */
    public void addTier(int cost, Evidence evidence, int[] members, int size) {
      this.cost = Math.max(this.cost, Objects.checkIndex(cost, Ranking.MAX_COST + 1));
      int end = length + 2;
      for (int i = 0; i < size; i++) {
        if (lastIn[members[i]] != number) {
          lastIn[members[i]] = number;
          words[end++] = (char) members[i];
        }
      }
      if (end > length + 2) {
        words[length] = (char) this.cost;
        words[length + 1] = (char) (evidence.code << Format.TIER_SIZE_BITS | (end - length - 2));
        length = end;
        tiers++;
      }
    }

    /** Adds each of a ranking's tiers, as {@link #addTier} does. */
    public void addTiers(Ranking ranking) {
      for (Ranking.Tier tier : ranking.tiers()) {
        int[] members = tier.mirrors().stream().mapToInt(Integer::intValue).toArray();
        addTier(tier.cost(), tier.evidence(), members, members.length);
      }
    }

    /** As {@link TableWriter#add(Ranking, Country, Location)}, and starts the next ranking. */
    public int finish(@Nullable Country country, @Nullable Location place) {
      int id = intern(words, length, tiers, country, place);
      length = HEAD;
      tiers = 0;
      cost = 0;
      number++;
      return id;
    }
  }

  private static int steps(double degrees) {
    return (int) Math.round(degrees * Format.STEPS_PER_DEGREE);
  }

  /** Fills in the head before the tiers' words, and returns the ranking's id. */
  private int intern(
      char[] words, int length, int tiers, @Nullable Country country, @Nullable Location place) {
    if (tiers == 0 && country == null && place == null) {
      return RangeMap.NONE;
    }
    words[0] = (char) tiers;
    words[Format.COUNTRY / 2] = (char) CountryNumbers.of(country);
    words[Format.LATITUDE / 2] = (char) (place == null ? 0 : steps(place.latitude() + 90) + 1);
    words[Format.LONGITUDE / 2] = (char) (place == null ? 0 : steps(place.longitude() + 180));
    synchronized (this) {
      return rankings.id(words, length);
    }
  }

  /** Writes the table atomically. The map's values are ids from {@link #add}. */
  public void write(RangeMap ranges, Path file) {
    byte[] bytes = toBytes(ranges);
    AtomicFile.write(file, out -> out.write(bytes));
  }

  /** Returns the file's bytes. The map's values are ids from {@link #add}. */
  public byte[] toBytes(RangeMap ranges) {
    return toBytes(ranges, RangeMap.EMPTY);
  }

  /** As {@link #toBytes(RangeMap)}, with a map from addresses to AS numbers. */
  public synchronized byte[] toBytes(RangeMap ranges, RangeMap ases) {
    handles = new int[rankings.size()];
    int[] uses = new int[rankings.size()];
    long end = Table.UNKNOWN + Format.TIERS;
    boolean hasCountries = false;
    for (int id : count(ranges, uses)) {
      hasCountries |= rankings.word(id, Format.COUNTRY) != 0;
      handles[id] = (int) end;
      end = refuseTooLarge(end + rankings.bytes(id), ranges);
    }
    int nodesAt = (int) (end + 3) & ~3;
    TrieBuilder trie = new TrieBuilder(ranges, handles, nodesAt);
    int[] ipv4Root = trie.ipv4Root();
    int[] ipv6Root = trie.ipv6Root();
    IntBuffer nodes = trie.nodes();
    int[] places = places(uses);
    byte[] ipv4Ases = AsSection.writeIpv4(ases);
    byte[] ipv6Ases = AsSection.writeIpv6(ases);
    byte[] mirrorSection = MirrorSection.write(mirrors);
    int length =
        (int)
            refuseTooLarge(
                nodesAt
                    + 4L * (nodes.remaining() + places.length)
                    + ipv4Ases.length
                    + ipv6Ases.length
                    + mirrorSection.length,
                ranges);
    int mirrorsAt = length - mirrorSection.length;
    int ipv4AsesAt = mirrorsAt - ipv6Ases.length - ipv4Ases.length;

    ByteBuffer file = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    file.putLong(0, Format.MAGIC)
        .putInt(Format.VERSION_AT, Format.VERSION)
        .putLong(Format.LENGTH_AT, length)
        .putInt(Format.UNIT_AT, unit.code)
        .putInt(Format.RANGES_AT, ranges.size())
        .putInt(Format.NODES_AT, nodesAt)
        .putInt(Format.MIRRORS_AT, mirrorsAt)
        .putChar(Format.FLAGS_AT, (char) (hasCountries ? Format.HAS_COUNTRIES : 0))
        .putChar(Format.LINKED_AT, (char) Math.round(linkedShare * Format.STEPS_PER_SHARE))
        .putLong(Format.MEASURED_UNTIL_AT, measuredUntil)
        .putInt(Format.PLACES_AT, ipv4AsesAt - 4 * places.length)
        .putInt(Format.IPV4_ASES_AT, ipv4AsesAt)
        .putInt(Format.IPV6_ASES_AT, ipv4AsesAt + ipv4Ases.length);
    file.position(Format.IPV4_ROOT).asIntBuffer().put(ipv4Root).put(ipv6Root);
    CharBuffer words = file.position(0).asCharBuffer();
    for (int id = 0; id < handles.length; id++) {
      if (handles[id] != 0) {
        rankings.copy(id, words, handles[id]);
      }
    }
    file.position(nodesAt).asIntBuffer().put(nodes).put(places);
    file.position(ipv4AsesAt).put(ipv4Ases).put(ipv6Ases).put(mirrorSection);
    return file.putInt(Format.CHECKSUM_AT, Format.checksum(file)).array();
  }

  /** Counts the ranges of each id, and returns the ids that have any, in address order. */
  private static int[] count(RangeMap ranges, int[] uses) {
    int[] used = new int[uses.length];
    int size = 0;
    for (int i = 0; i < ranges.size(); i++) {
      int id = ranges.value(i);
      if (id != RangeMap.NONE && uses[id]++ == 0) {
        used[size++] = id;
      }
    }
    return Arrays.copyOf(used, size);
  }

  /** Returns, for each id, its handle in the file that was made last; 0 if that does not use it. */
  public synchronized int[] handles() {
    return handles.clone();
  }

  /** Returns what {@link Table#places} promises. */
  private int[] places(int[] uses) {
    // Each has a place, and below it an id.
    long[] located = new long[uses.length];
    int count = 0;
    for (int id = 0; id < uses.length; id++) {
      if (uses[id] > 0 && rankings.word(id, Format.LATITUDE) != 0) {
        long place =
            (long) rankings.word(id, Format.LATITUDE) << 16 | rankings.word(id, Format.LONGITUDE);
        located[count++] = place << 32 | id;
      }
    }
    Arrays.sort(located, 0, count);
    IntStream.Builder places = IntStream.builder();
    for (int i = 0; i < count; ) {
      int best = (int) located[i];
      for (long place = located[i++] >> 32; i < count && located[i] >> 32 == place; i++) {
        best = isMoreTypical((int) located[i], best, uses) ? (int) located[i] : best;
      }
      places.add(handles[best]);
    }
    return places.build().toArray();
  }

  private boolean isMoreTypical(int id, int other, int[] uses) {
    if (isDeclared(id) != isDeclared(other)) {
      return isDeclared(other);
    }
    return uses[id] != uses[other] ? uses[id] > uses[other] : handles[id] < handles[other];
  }

  private boolean isDeclared(int id) {
    return rankings.word(id, 0) > 0
        && rankings.word(id, Format.TIERS + 2) >>> Format.TIER_SIZE_BITS == Evidence.DECLARED.code;
  }

  private static long refuseTooLarge(long length, RangeMap ranges) {
    if (length > Format.MAX_LENGTH || ranges.size() > Format.MAX_RANGES) {
      throw Format.tooLarge();
    }
    return length;
  }
}
