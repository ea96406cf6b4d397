package org.nearmirror.table;

/** A hash table of numbers from 0 up, for a caller that keeps what they stand for, and compares. */
final class Slots {
  /** Each has a hash, and below it a value plus one; or it is 0, and free. */
  private long[] slots = new long[1 << 10];

  private int count;

  /** Adds a number to a hash. */
  static int mix(int hash, int more) {
    return Integer.rotateLeft((hash ^ more) * 0x9e37_79b9, 15);
  }

  /** Returns the first slot that has this hash, or else the free one that would take it. */
  int first(int hash) {
    return next(hash - 1, hash);
  }

  /** As {@link #first}, behind a slot. */
  int next(int slot, int hash) {
    int at = (slot + 1) & (slots.length - 1);
    while (slots[at] != 0 && (int) (slots[at] >>> 32) != hash) {
      at = (at + 1) & (slots.length - 1);
    }
    return at;
  }

  boolean isTaken(int slot) {
    return slots[slot] != 0;
  }

  int value(int slot) {
    return (int) slots[slot] - 1;
  }

  /** Fills a free slot, after which all slots may have moved. */
  void put(int slot, int hash, int value) {
    slots[slot] = (long) hash << 32 | (value + 1);
    if (2 * ++count > slots.length) {
      grow();
    }
  }

  private void grow() {
    long[] old = slots;
    slots = new long[4 * old.length];
    for (long entry : old) {
      if (entry != 0) {
        int slot = (int) (entry >>> 32) & (slots.length - 1);
        while (slots[slot] != 0) {
          slot = (slot + 1) & (slots.length - 1);
        }
        slots[slot] = entry;
      }
    }
  }
}
