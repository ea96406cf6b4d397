package org.nearmirror.input.topology;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.topology.Links.Slope;

/**
 * The hops from some source ASes to every AS: the one-to-all search of Pultar's "Automatically
 * Selecting a Close Mirror Based on Network Topology" (LISA 1998), and its valley-free variant.
 */
public final class ShortestPaths {
  /** The hops to an AS that no path reaches. */
  public static final int UNREACHABLE = Character.MAX_VALUE;

  private static final Slope[] SLOPES = Slope.values();

  /*
   * All links cost the same, so Dijkstra's algorithm is a breadth-first search. One search serves 64
   * sources, each a bit of a word, since they all cross the same few large ASes at about the same
   * step. A valley-free path is in one of two states: still climbing to providers, or past its one
   * peer link or first step down, after which it may only descend.
   */
  private final AsGraph graph;
  private final int[] sources;
  private final Batch[] batches;

  public ShortestPaths(AsGraph graph, int[] sources, PathMode mode) {
    this.graph = graph;
    this.sources = sources.clone();
    List<Integer> firsts =
        IntStream.iterate(0, i -> i < sources.length, i -> i + Long.SIZE).boxed().toList();
    batches = Parallel.map(firsts, first -> new Batch(first, mode)).toArray(Batch[]::new);
  }

  /** Whether any path leads from a source, given by its position, to this AS. */
  public boolean reaches(int source, int as) {
    return hops(source, as, graph.node(as)) != UNREACHABLE;
  }

  /** Lowers each {@code hops[at[i]]} to the hops from source {@code from[i]} to this AS. */
  public void lowerTo(int as, int[] from, int[] at, int[] hops) {
    int node = graph.node(as);
    for (int i = 0; i < from.length; i++) {
      hops[at[i]] = Math.min(hops[at[i]], hops(from[i], as, node));
    }
  }

  private int hops(int source, int as, int node) {
    if (node < 0) {
      return sources[source] == as ? 0 : UNREACHABLE;
    }
    Batch batch = batches[source / Long.SIZE];
    return batch.hops[node * batch.width + source - batch.first];
  }

  /** Up to 64 sources, and their hops to each node. */
  private final class Batch {
    final int first;
    final int width;
    final char[] hops;

    Batch(int first, PathMode mode) {
      this.first = first;
      width = Math.min(Long.SIZE, sources.length - first);
      hops = new char[Math.multiplyExact(graph.size(), width)];
      Arrays.fill(hops, (char) UNREACHABLE);
      long[] settled = new long[graph.size()];
      if (mode == PathMode.POLICY) {
        new Search(this, true, settled).run();
      }
      new Search(this, false, settled).run();
    }
  }

  /** One search, which fills in the hops that no earlier search has settled. */
  private final class Search {
    private final Batch batch;
    private final boolean valleyFree;
    private final long[] settled;
    private final long[] seen = new long[graph.size()];
    private final long[] seenClimbing = new long[graph.size()];
    private Frontier next = new Frontier(graph.size());

    Search(Batch batch, boolean valleyFree, long[] settled) {
      this.settled = settled;
      this.batch = batch;
      this.valleyFree = valleyFree;
    }

    void run() {
      for (int i = 0; i < batch.width; i++) {
        int node = graph.node(sources[batch.first + i]);
        if (node >= 0) {
          arrive(node, 1L << i, true);
        }
      }
      Frontier spare = new Frontier(graph.size());
      for (int hops = 0; !next.nodes.isEmpty() && hops < UNREACHABLE; hops++) {
        Frontier current = next;
        next = spare;
        for (int i = 0; i < current.nodes.size(); i++) {
          leave(current.nodes.getInt(i), current, hops);
        }
        current.nodes.clear();
        spare = current;
      }
    }

    private void leave(int node, Frontier current, int hops) {
      settle(node, current.all[node], hops);
      for (Slope slope : SLOPES) {
        follow(node, slope, slope == Slope.DOWN ? current.all[node] : current.climbing[node]);
      }
      current.climbing[node] = 0;
      current.all[node] = 0;
    }

    private void follow(int node, Slope slope, long paths) {
      boolean climbing = slope == Slope.UP || !valleyFree;
      // A climbing path goes on even where a descending one came first: it has more ways to go.
      long[] before = climbing ? seenClimbing : seen;
      int end = paths == 0 ? 0 : graph.endOfArcs(node, slope);
      for (int arc = graph.firstArc(node, slope); arc < end; arc++) {
        int target = graph.target(arc);
        long fresh = paths & ~before[target];
        if (fresh != 0) {
          arrive(target, fresh, climbing);
        }
      }
    }

    private void settle(int node, long paths, int hops) {
      for (long rest = paths & ~settled[node]; rest != 0; rest &= rest - 1) {
        batch.hops[node * batch.width + Long.numberOfTrailingZeros(rest)] = (char) hops;
      }
      settled[node] |= paths;
    }

    private void arrive(int node, long fresh, boolean climbing) {
      if (next.all[node] == 0) {
        next.nodes.add(node);
      }
      seen[node] |= fresh;
      next.all[node] |= fresh;
      if (climbing) {
        seenClimbing[node] |= fresh;
        next.climbing[node] |= fresh;
      }
    }
  }

  /** The nodes that paths reached in one step, and from which sources. */
  private static final class Frontier {
    final IntList nodes = new IntArrayList();
    final long[] all;
    final long[] climbing;

    Frontier(int size) {
      all = new long[size];
      climbing = new long[size];
    }
  }
}
