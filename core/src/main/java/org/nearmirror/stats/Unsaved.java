package org.nearmirror.stats;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The counts that are not on the disk yet. Any thread may add; one takes them out. */
final class Unsaved {
  /** For the names of files: about 120,000 of the usual length, in 30 MB of heap. */
  private static final long MAX_ROOM = 16_000_000;

  private static final int MAX_NAME = 512;

  /** What one count is of. Being comparable keeps names with one hash from slowing the map. */
  record Slot(long epochDay, Dimension dimension, String name) implements Comparable<Slot> {
    private static final Comparator<Slot> ORDER =
        Comparator.comparingLong(Slot::epochDay)
            .thenComparing(Slot::dimension)
            .thenComparing(Slot::name);

    LocalDate day() {
      return LocalDate.ofEpochDay(epochDay);
    }

    private int room() {
      return dimension == Dimension.FILE ? MonthFile.room(name) : 0;
    }

    // Written out, since a record's own methods are slow to compile and each request calls them.
    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Slot slot
          && epochDay == slot.epochDay
          && dimension == slot.dimension
          && name.equals(slot.name);
    }

    @Override
    public int hashCode() {
      return name.hashCode() + (int) epochDay;
    }

    @Override
    public int compareTo(Slot other) {
      return ORDER.compare(this, other);
    }
  }

  /** A count that requests add to in place, until it is taken out. */
  private static final class Tally {
    private long downloads;
    private long bytes;
    private boolean isTaken;

    synchronized boolean add(Count count) {
      if (!isTaken) {
        downloads += count.downloads();
        bytes += count.bytes();
      }
      return !isTaken;
    }

    synchronized Count get() {
      return new Count(downloads, bytes);
    }

    synchronized Count take() {
      isTaken = true;
      return get();
    }
  }

  private final Map<Slot, Tally> tallies = new ConcurrentHashMap<>();
  private final AtomicLong room = new AtomicLong();

  /** A new file that finds no room counts as {@link Dimension#UNNAMED}. */
  void add(Slot key, Count count) {
    Tally known = tallies.get(key);
    if (known != null && known.add(count)) {
      return;
    }
    boolean fits =
        key.dimension != Dimension.FILE || (key.name.length() <= MAX_NAME && room.get() < MAX_ROOM);
    put(fits ? key : new Slot(key.epochDay, key.dimension, Dimension.UNNAMED), count);
  }

  /** Adds whatever the room, as for counts that were taken out and could not be saved. */
  void put(Slot key, Count count) {
    Tally tally;
    do {
      tally =
          tallies.computeIfAbsent(
              key,
              absent -> {
                room.addAndGet(key.room());
                return new Tally();
              });
    } while (!tally.add(count));
  }

  /** Whether it should be saved ahead of time. */
  boolean isFilling() {
    return room.get() > MAX_ROOM / 4;
  }

  Count get(Slot key) {
    Tally tally = tallies.get(key);
    return tally == null ? Count.NONE : tally.get();
  }

  /** Returns the keys in the order in which a store takes them fastest. */
  List<Slot> keys() {
    return tallies.keySet().stream().sorted().toList();
  }

  Map<Slot, Count> take(List<Slot> keys) {
    Map<Slot, Count> taken = new HashMap<>();
    for (Slot key : keys) {
      taken.put(key, requireNonNull(tallies.remove(key)).take());
      room.addAndGet(-key.room());
    }
    return taken;
  }
}
