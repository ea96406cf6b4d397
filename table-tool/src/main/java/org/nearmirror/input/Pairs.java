package org.nearmirror.input;

import it.unimi.dsi.fastutil.longs.Long2IntMap;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import java.util.Arrays;
import org.nearmirror.table.RangeMap;

/** Numbers pairs of ints from 0 up, so that one range map can hold the values of two. */
public final class Pairs {
  private final Long2IntMap ids = new Long2IntOpenHashMap();
  private final LongList pairs = new LongArrayList();

  /**
   * For each left part plus one, the number that it last had, plus one. Neighbouring ranges repeat
   * their pairs, and this spares most of them the hash table's cache misses.
   */
  private int[] recent = new int[16];

  /** Returns the pair's number; {@link RangeMap#NONE} if both parts are that. */
  public int id(int left, int right) {
    if (left == RangeMap.NONE && right == RangeMap.NONE) {
      return RangeMap.NONE;
    }
    long pair = (long) left << 32 | Integer.toUnsignedLong(right);
    if (left + 1 >= recent.length) {
      recent = Arrays.copyOf(recent, 2 * (left + 1));
    }
    int id = recent[left + 1] - 1;
    if (id >= 0 && pairs.getLong(id) == pair) {
      return id;
    }
    id = ids.getOrDefault(pair, -1);
    if (id < 0) {
      id = pairs.size();
      ids.put(pair, id);
      pairs.add(pair);
    }
    recent[left + 1] = id + 1;
    return id;
  }

  public int left(int id) {
    return id == RangeMap.NONE ? RangeMap.NONE : (int) (pairs.getLong(id) >> 32);
  }

  public int right(int id) {
    return id == RangeMap.NONE ? RangeMap.NONE : (int) pairs.getLong(id);
  }

  public int size() {
    return pairs.size();
  }
}
