package org.nearmirror.table;

import java.nio.IntBuffer;
import java.util.Arrays;
import org.nearmirror.address.Address;

/** Builds the tries that {@link Table} reads. Equal nodes are stored once, children first. */
final class TrieBuilder {
  private static final int HEADER_INTS = Format.NODE_ENTRIES / 4;
  private static final int NODE_SLOTS = 1 << Format.NODE_BITS;

  private final RangeMap ranges;
  private final int[] handles;
  private final int nodesAt;

  /** The node that is being made at each depth. */
  private final Node[] open = new Node[128 / Format.NODE_BITS];

  /** The positions of the stored nodes. */
  private final Slots stored = new Slots();

  private int[] nodes;
  private int used;

  TrieBuilder(RangeMap ranges, int[] handles, int nodesAt) {
    this.ranges = ranges;
    this.handles = handles;
    this.nodesAt = nodesAt;
    nodes = new int[1024 + 2 * ranges.size()];
    Arrays.setAll(open, depth -> new Node());
  }

  int[] ipv4Root() {
    int[] root =
        root(
            ranges.rangeOf(Address.FIRST_IPV4),
            ranges.rangeOf(Address.LAST_IPV4),
            Format.IPV4_DEPTH);
    for (int slot = 0; slot < root.length; slot++) {
      if (root[slot] >= 0) {
        Node uniform = open[0].cleared();
        uniform.startAt(0, root[slot]);
        root[slot] = store(uniform);
      }
    }
    return root;
  }

  int[] ipv6Root() {
    return root(0, ranges.size() - 1, 0);
  }

  IntBuffer nodes() {
    return IntBuffer.wrap(nodes, 0, used);
  }

  private int[] root(int from, int to, int depth) {
    int[] root = new int[Format.ROOT_SLOTS];
    int slotDepth = depth + Format.ROOT_BITS;
    for (int slot = 0, first = from; slot < root.length; slot++) {
      int last = lastIn(slot, first, to, slotDepth, root.length);
      root[slot] = entry(first, last, slotDepth);
      first = last < to && opens(last + 1, slot + 1, slotDepth, root.length) ? last + 1 : last;
    }
    return root;
  }

  /** Returns the entry for a block of {@code depth} bits that ranges {@code from..to} touch. */
  private int entry(int from, int to, int depth) {
    if (from == to) {
      return ranges.value(from) == RangeMap.NONE ? Table.UNKNOWN : handles[ranges.value(from)];
    }
    if (depth == Format.IPV4_DEPTH && ranges.first(to).isIpv4()) {
      return Table.UNKNOWN; // IPv4 has its own trie
    }
    return node(from, to, depth);
  }

  /** Cuts a block into slots, stepping from one range's start to the next. */
  private int node(int from, int to, int blockDepth) {
    Node node = open[blockDepth / Format.NODE_BITS].cleared();
    int depth = blockDepth + Format.NODE_BITS;
    for (int slot = 0, first = from; slot < NODE_SLOTS; ) {
      int last = lastIn(slot, first, to, depth, NODE_SLOTS);
      node.startAt(slot, entry(first, last, depth));
      slot = last > first ? slot + 1 : last < to ? slotOf(last + 1, depth, NODE_SLOTS) : NODE_SLOTS;
      first = last < to && opens(last + 1, slot, depth, NODE_SLOTS) ? last + 1 : last;
    }
    return store(node);
  }

  /** Returns the last range that starts in a slot, or else {@code from}, by doubling steps. */
  private int lastIn(int slot, int from, int to, int depth, int slots) {
    int last = from;
    for (int step = 1; step > 0; ) {
      if (step <= to - last && slotOf(last + step, depth, slots) == slot) {
        last += step;
        step *= 2;
      } else {
        step = step == 1 ? 0 : 1;
      }
    }
    return last;
  }

  private int slotOf(int range, int depth, int slots) {
    return (int)
            (depth <= 64
                ? ranges.high(range) >>> (64 - depth)
                : ranges.low(range) >>> (128 - depth))
        & (slots - 1);
  }

  /** Whether a range starts with the first address of a slot. */
  private boolean opens(int range, int slot, int depth, int slots) {
    int zeros =
        ranges.low(range) != 0
            ? Long.numberOfTrailingZeros(ranges.low(range))
            : 64 + Long.numberOfTrailingZeros(ranges.high(range));
    return zeros >= 128 - depth && slotOf(range, depth, slots) == slot;
  }

  private int store(Node node) {
    int hash = node.finish();
    int slot = stored.first(hash);
    for (; stored.isTaken(slot); slot = stored.next(slot, hash)) {
      int at = stored.value(slot);
      if (Arrays.equals(nodes, at, Math.min(used, at + node.size), node.ints, 0, node.size)) {
        return Format.NODE_FLAG | (nodesAt + 4 * at);
      }
    }
    if (used + node.size > nodes.length) {
      nodes = Arrays.copyOf(nodes, nodes.length + nodes.length / 2);
    }
    System.arraycopy(node.ints, 0, nodes, used, node.size);
    int entry = Format.NODE_FLAG | (nodesAt + 4 * used);
    stored.put(slot, hash, used);
    used += node.size;
    return entry;
  }

  /** One node as the ints that the file holds: eight of bitmap, one of counts, then entries. */
  private static final class Node {
    private final int[] ints = new int[HEADER_INTS + NODE_SLOTS];
    private int size;

    Node cleared() {
      Arrays.fill(ints, 0, HEADER_INTS, 0);
      size = HEADER_INTS;
      return this;
    }

    /** Takes the entry for all slots from one up. */
    void startAt(int slot, int entry) {
      // Only rankings make runs: a child stands for one slot, even beside an equal child.
      if (size > HEADER_INTS && entry >= 0 && ints[size - 1] == entry) {
        return;
      }

      ints[slot / 32] |= 1 << (slot % 32);
      ints[size++] = entry;
    }

    /** Fills in the counts, and returns a hash of the whole. */
    int finish() {
      int runs = 0;
      for (int word = 1; word < 4; word++) {
        runs += Integer.bitCount(ints[2 * word - 2]) + Integer.bitCount(ints[2 * word - 1]);
        ints[Format.NODE_COUNTS / 4] |= runs << (8 * word);
      }
      int hash = 0;
      for (int i = 0; i < size; i++) {
        hash = Slots.mix(hash, ints[i]);
      }
      return hash;
    }
  }
}
