package org.nearmirror.rule;

import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/** A map that knows only its latest so many puts, and is read with no lock. */
final class RecentTries {
  /*
   * Puts are numbered and go round a ring, each pointing to the one before it in its bucket. So
   * nothing is ever unlinked, and looking for an absent key mostly reads one number. The ring is of
   * arrays, since an object for each download would live long enough for the collector to copy it.
   * It has one spare place, for the put under way. A reader checks afterwards that what it read was
   * still recent, and so not being overwritten.
   */

  /** One client's tries of one file, by mirror id. */
  record Tries(List<String> failed, String latest, long at) {}

  private final int room;
  private final AtomicLongArray buckets;
  private final long[] keys;
  private final long[] previous;
  private final long[] times;
  private final List<List<String>> failed;
  private final @Nullable String[] latest;
  private volatile long newest;

  RecentTries(int room) {
    this.room = room;
    buckets = new AtomicLongArray(Integer.highestOneBit(4 * room));
    keys = new long[room + 1];
    previous = new long[room + 1];
    times = new long[room + 1];
    failed = new ArrayList<>(Collections.nCopies(room + 1, List.of()));
    latest = new String[room + 1];
    newest = room; // so that the 0 of an empty bucket is too old
  }

  /** Takes a key whose low bits are evenly spread. */
  @Nullable Tries get(long key) {
    for (long put = buckets.get(bucket(key)); isRecent(put); put = previous[place(put)]) {
      int place = place(put);
      if (keys[place] == key) {
        String mirror = latest[place];
        Tries tries = mirror == null ? null : new Tries(failed.get(place), mirror, times[place]);
        VarHandle.acquireFence();
        return isRecent(put) ? tries : null;
      }
    }
    return null;
  }

  /** With null, forgets the key. */
  synchronized void put(long key, @Nullable Tries tries) {
    long put = newest + 1;
    int place = place(put);
    keys[place] = key;
    previous[place] = buckets.get(bucket(key));
    times[place] = tries == null ? 0 : tries.at();
    failed.set(place, tries == null ? List.of() : tries.failed());
    latest[place] = tries == null ? null : tries.latest();
    buckets.setRelease(bucket(key), put);
    newest = put;
  }

  private boolean isRecent(long put) {
    return newest - put < room;
  }

  private int place(long put) {
    return (int) (put % keys.length);
  }

  private int bucket(long key) {
    return (int) key & (buckets.length() - 1);
  }
}
