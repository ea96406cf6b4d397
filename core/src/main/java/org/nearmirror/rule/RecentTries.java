package org.nearmirror.rule;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A map that knows only its latest so many puts, and is read with no lock. Puts are numbered and go
 * round a ring, each pointing to the one before it in its bucket. So nothing is ever unlinked, and
 * looking for an absent key mostly reads one number.
 */
final class LatestValues<V> {
  private record Put<V>(long number, long key, @Nullable V value, long previous) {}

  private final AtomicReferenceArray<Put<V>> ring;
  private final AtomicLongArray buckets;
  private volatile long latest;

  LatestValues(int room) {
    ring = new AtomicReferenceArray<>(room);
    buckets = new AtomicLongArray(Integer.highestOneBit(4 * room));
    latest = room; // so that the 0 of an empty bucket is too old
  }

  /** Takes a key whose low bits are evenly spread. */
  @Nullable V get(long key) {
    long number = buckets.get(bucket(key));
    while (latest - number < ring.length()) {
      Put<V> put = ring.get(place(number));
      if (put == null || put.number() != number) {
        break; // overwritten just now
      }
      if (put.key() == key) {
        return put.value();
      }
      number = put.previous();
    }
    return null;
  }

  /** With null, forgets the key. */
  synchronized void put(long key, @Nullable V value) {
    long number = latest + 1;
    ring.setRelease(place(number), new Put<>(number, key, value, buckets.get(bucket(key))));
    buckets.setRelease(bucket(key), number);
    latest = number;
  }

  private int place(long number) {
    return (int) (number % ring.length());
  }

  private int bucket(long key) {
    return (int) key & (buckets.length() - 1);
  }
}
