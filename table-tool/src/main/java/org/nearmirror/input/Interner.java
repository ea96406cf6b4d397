package org.nearmirror.input;

import it.unimi.dsi.fastutil.ints.IntAVLTreeSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.objects.Object2IntMap;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** Numbers sets of ints from 0 up, equal sets alike, so that a range map can hold them. */
public final class Interner {
  private final Object2IntMap<IntList> ids = new Object2IntOpenHashMap<>();
  private final List<int[]> sets = new ArrayList<>();

  /** Returns the number of the set of these members, whatever their order and repeats. */
  public int id(IntList members) {
    int id = ids.getOrDefault(members, -1);
    if (id >= 0) {
      return id;
    }
    int[] set = new IntAVLTreeSet(members).toIntArray();
    id = ids.computeIfAbsent(IntArrayList.wrap(set), (IntList unused) -> sets.size());
    if (id == sets.size()) {
      sets.add(set);
    }
    return id;
  }

  /** Returns a set's members in ascending order. The array is not to be changed. */
  public int[] members(int id) {
    return sets.get(id);
  }

  public int size() {
    return sets.size();
  }
}
