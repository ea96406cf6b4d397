package org.nearmirror.input;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntArrays;
import it.unimi.dsi.fastutil.ints.IntHeapPriorityQueue;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.nearmirror.address.Address;
import org.nearmirror.address.Prefix;
import org.nearmirror.table.RangeMap;

/**
 * Collects prefixes and ranges in any order. Where they overlap the narrowest wins, which for
 * prefixes is the longest match; among equally narrow ones, the last one added.
 */
public final class RangeCollector {
  private final LongArrayList firstHighs;
  private final LongArrayList firstLows;
  private final LongArrayList lastHighs;
  private final LongArrayList lastLows;
  private final IntArrayList values;

  public RangeCollector() {
    this(LongArrayList::new, IntArrayList::new);
  }

  /** Reads what {@link #writeTo} wrote. */
  public RangeCollector(DigestReader in) {
    this(() -> LongArrayList.wrap(in.getLongs()), () -> IntArrayList.wrap(in.getInts()));
  }

  private RangeCollector(Supplier<LongArrayList> halves, Supplier<IntArrayList> values) {
    firstHighs = halves.get();
    firstLows = halves.get();
    lastHighs = halves.get();
    lastLows = halves.get();
    this.values = values.get();
  }

  public void writeTo(DigestWriter out) {
    Stream.of(firstHighs, firstLows, lastHighs, lastLows)
        .forEach(halves -> out.putLongs(size(), halves::getLong));
    out.putInts(values.toIntArray());
  }

  public RangeCollector add(Prefix prefix, int value) {
    return add(prefix.first(), prefix.last(), value);
  }

  /** Adds a range of one family. An IPv6 range never covers IPv4, even if it spans that block. */
  public RangeCollector add(Address first, Address last, int value) {
    firstHighs.add(first.high());
    firstLows.add(first.low());
    lastHighs.add(last.high());
    lastLows.add(last.low());
    values.add(value);
    return this;
  }

  /** Adds the other's ranges after those here. */
  public RangeCollector addAll(RangeCollector other) {
    firstHighs.addAll(other.firstHighs);
    firstLows.addAll(other.firstLows);
    lastHighs.addAll(other.lastHighs);
    lastLows.addAll(other.lastLows);
    values.addAll(other.values);
    return this;
  }

  /** Returns the number of ranges, which are numbered from 0 as they were added. */
  public int size() {
    return values.size();
  }

  public int value(int range) {
    return values.getInt(range);
  }

  /** Returns each range once, in address order. The function joins its values, oldest first. */
  public RangeCollector distinct(ToIntFunction<IntList> join) {
    RangeCollector result = new RangeCollector();
    int[] order = sorted(value -> true);
    IntList group = new IntArrayList();
    for (int i = 0; i < order.length; i++) {
      group.add(value(order[i]));
      if (i + 1 == order.length || compareBounds(order[i], order[i + 1]) != 0) {
        result.add(first(order[i]), last(order[i]), join.applyAsInt(group));
        group.clear();
      }
    }
    return result;
  }

  /**
   * Returns the ranges of wanted values that hold an address that has a value in a map. The ranges
   * here must be in address order.
   */
  public RangeCollector touching(RangeMap map, BitSet wanted) {
    RangeCollector result = new RangeCollector();
    Address end = map.last(0);
    for (int range = 0, part = 0; range < size(); range++) {
      while (isBelow(end, firstHighs, firstLows, range)) {
        end = map.last(++part);
      }
      if ((map.value(part) != RangeMap.NONE || isBelow(end, lastHighs, lastLows, range))
          && wanted.get(value(range))) {
        result.add(first(range), last(range), value(range));
      }
    }
    return result;
  }

  private static boolean isBelow(Address address, LongArrayList highs, LongArrayList lows, int i) {
    return Address.compare(address.high(), address.low(), highs.getLong(i), lows.getLong(i)) < 0;
  }

  public RangeMap build() {
    return build(value -> true);
  }

  /** Leaves out the ranges whose value is not wanted, so that wider ones answer there. */
  public RangeMap build(IntPredicate wanted) {
    int[] order = sorted(wanted);
    RangeMap.Appender map = new RangeMap.Appender();
    IntHeapPriorityQueue open = new IntHeapPriorityQueue(this::compareWidths);
    int next = 0;
    for (Address at = Address.MIN; ; ) {
      // Before the new ranges go in, or those that have ended would pile up below narrower ones.
      while (!open.isEmpty() && last(open.firstInt()).compareTo(at) < 0) {
        open.dequeueInt();
      }
      while (next < order.length && first(order[next]).compareTo(at) <= 0) {
        open.enqueue(order[next++]);
      }
      // Any IPv4 range is narrower than an IPv6 range that spans them all.
      boolean covered = !open.isEmpty() && (!at.isIpv4() || first(open.firstInt()).isIpv4());
      map.startAt(at.high(), at.low(), covered ? values.getInt(open.firstInt()) : RangeMap.NONE);

      Address until = endOfFamily(at);
      if (covered) {
        until = min(until, last(open.firstInt()));
      }
      if (next < order.length) {
        until = min(until, first(order[next]).previous());
      }
      if (until.equals(Address.MAX)) {
        return map.build();
      }
      at = until.next();
    }
  }

  private int[] sorted(IntPredicate wanted) {
    int[] order = IntStream.range(0, size()).filter(range -> wanted.test(value(range))).toArray();
    IntArrays.mergeSort(order, this::compareBounds);
    return order;
  }

  private int compareBounds(int a, int b) {
    int order = first(a).compareTo(first(b));
    return order != 0 ? order : last(b).compareTo(last(a));
  }

  private static Address endOfFamily(Address at) {
    if (at.isIpv4()) {
      return Address.LAST_IPV4;
    }
    return at.compareTo(Address.FIRST_IPV4) < 0 ? Address.FIRST_IPV4.previous() : Address.MAX;
  }

  private static Address min(Address a, Address b) {
    return a.compareTo(b) <= 0 ? a : b;
  }

  private int compareWidths(int a, int b) {
    int order = Address.compare(widthHigh(a), widthLow(a), widthHigh(b), widthLow(b));
    return order != 0 ? order : Integer.compare(b, a);
  }

  private long widthHigh(int range) {
    long borrow =
        Long.compareUnsigned(lastLows.getLong(range), firstLows.getLong(range)) < 0 ? 1 : 0;
    return lastHighs.getLong(range) - firstHighs.getLong(range) - borrow;
  }

  private long widthLow(int range) {
    return lastLows.getLong(range) - firstLows.getLong(range);
  }

  public Address first(int range) {
    return new Address(firstHighs.getLong(range), firstLows.getLong(range));
  }

  public Address last(int range) {
    return new Address(lastHighs.getLong(range), lastLows.getLong(range));
  }
}
