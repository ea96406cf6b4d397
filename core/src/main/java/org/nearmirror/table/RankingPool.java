package org.nearmirror.table;

import java.nio.CharBuffer;
import java.util.Arrays;

/**
 * Numbers rankings from 0 up, equal ones alike. Each is a run of 16-bit words, and all lie in one
 * array, since as objects they would keep the garbage collector busy. For one thread at a time.
 */
final class RankingPool {
  private char[] words = new char[1 << 10];

  /** Where each ranking starts, and where the last one ends. */
  private int[] starts = new int[16];

  private final Slots slots = new Slots();
  private int size;

  /** Returns the number of the ranking that the first {@code length} of these words make. */
  int id(char[] ranking, int length) {
    int hash = 0;
    for (int i = 0; i < length; i++) {
      hash = Slots.mix(hash, ranking[i]);
    }
    int slot = slots.first(hash);
    for (; slots.isTaken(slot); slot = slots.next(slot, hash)) {
      int id = slots.value(slot);
      if (Arrays.equals(words, starts[id], starts[id + 1], ranking, 0, length)) {
        return id;
      }
    }
    int end = starts[size] + length;
    if (2L * end > Format.MAX_LENGTH) {
      throw Format.tooLarge();
    }
    if (end > words.length) {
      words = Arrays.copyOf(words, Math.min(2 * end, Format.MAX_LENGTH / 2));
    }
    if (size + 1 == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
    }
    System.arraycopy(ranking, 0, words, starts[size], length);
    starts[size + 1] = end;
    slots.put(slot, hash, size);
    return size++;
  }

  int size() {
    return size;
  }

  /** Returns a ranking's length in bytes. */
  int bytes(int id) {
    return 2 * (starts[id + 1] - starts[id]);
  }

  /** Returns the word that lies so many bytes into a ranking. */
  int word(int id, int offset) {
    return words[starts[id] + offset / 2];
  }

  /** Copies a ranking into a file, to an offset in bytes. */
  void copy(int id, CharBuffer file, int offset) {
    file.put(offset / 2, words, starts[id], starts[id + 1] - starts[id]);
  }
}
