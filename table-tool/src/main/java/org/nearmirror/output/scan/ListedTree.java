package org.nearmirror.output.scan;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.nearmirror.input.listing.FolderLister;
import org.nearmirror.input.listing.Listed;
import org.nearmirror.request.Url;
import org.nearmirror.request.UrlText;

/**
 * What one listing claims of the origin's files. All else in it is dropped at once, so its length
 * costs no memory.
 */
final class ListedTree {
  /** A way that lists none of the first so many folders is given up. */
  private static final int FOLDERS_TO_TRY = 4;

  private static final int MAX_LINK_CHAIN = 8;

  /**
   * The files that a listing vouches for, and those that it has not or in another size. Nothing is
   * claimed of the rest.
   *
   * @param links the files that are links, on either side
   */
  record Claims(BitSet present, BitSet absent, BitSet links) {}

  private final OriginTree tree;
  private final OriginTree.Folder top;
  private final BitSet expected;
  private final Dates dates;
  private final Map<Dates.Proof, BitSet> sized = new EnumMap<>(Dates.Proof.class);
  private final BitSet doubtful = new BitSet();

  /** The files of folders that were not listed whole, so that silence about them says nothing. */
  private final BitSet partlyListed = new BitSet();

  private final Map<Integer, Integer> linkTargets = new HashMap<>();
  private volatile int seen;

  ListedTree(OriginTree tree, OriginTree.Folder top, BitSet expected, Dates dates) {
    this.tree = tree;
    this.top = top;
    this.expected = expected;
    this.dates = dates;
  }

  /** Returns how many of the origin's files have been named. For any thread. */
  int seen() {
    return seen;
  }

  /** Takes an entry whose path starts at the mirror's root. */
  void add(Listed entry) {
    note(top.path + entry.path(), entry);
  }

  /** A mirror may keep far more than the origin does, but an endless listing must end soon. */
  private static int maxListing(OriginTree.Folder folder) {
    long entries = (long) folder.ownEnd - folder.first + folder.children.size();
    return (int) Math.min(32 << 20, (8 << 20) + 1_000 * entries);
  }

  /**
   * Lists the folders that the origin has too, and that hold something expected.
   *
   * @param showsIndexFiles whether a folder's index.html stands in for its listing
   */
  void walk(FolderLister lister, boolean showsIndexFiles) throws IOException {
    Deque<OriginTree.Folder> due = new ArrayDeque<>();
    due.add(top);
    int tried = 0;
    boolean listedAny = false;
    while (!due.isEmpty() && (listedAny || tried < FOLDERS_TO_TRY)) {
      OriginTree.Folder folder = due.remove();
      Map<OriginTree.Folder, Boolean> named = new HashMap<>();
      int seenBefore = seen;
      boolean isWhole = false;
      if (!showsIndexFiles || !hasIndexFile(folder)) {
        tried++;
        isWhole =
            lister.list(
                folder.path.substring(top.path.length()),
                maxListing(folder),
                entry -> {
                  String path = folder.path + entry.path();
                  note(path, entry);
                  OriginTree.Folder child = tree.folders.get(path + "/");
                  if (child != null) {
                    named.put(child, entry.kind() != Listed.Kind.LINK);
                  }
                });
      }
      // A page that names nothing of ours may be any page.
      boolean isListed = seen > seenBefore || !named.isEmpty();
      listedAny |= isListed;
      isWhole &= isListed;
      if (!isWhole) {
        partlyListed.set(folder.first, folder.ownEnd);
      }
      for (OriginTree.Folder child : folder.children) {
        int next = expected.nextSetBit(child.first);
        if (next >= 0 && next < child.end && named.getOrDefault(child, !isWhole)) {
          due.add(child);
        }
      }
    }
    if (!listedAny) {
      throw new IOException("no folder is listed");
    }
  }

  private boolean hasIndexFile(OriginTree.Folder folder) {
    return tree.find(folder, "index.html") != OriginTree.NONE
        || tree.find(folder, "index.htm") != OriginTree.NONE;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // only one thread writes
  private void note(String path, Listed entry) {
    int number = tree.find(path);
    if (number == OriginTree.NONE) {
      OriginTree.Folder folder = tree.folders.get(path + "/");
      if (folder != null && (entry.kind() == Listed.Kind.LINK || !entry.isPublic())) {
        doubtful.set(folder.first, folder.end);
      }
      return;
    }
    seen++;
    Original file = tree.files.get(number);
    if (entry.kind() == Listed.Kind.LINK) {
      linkTargets.put(number, resolve(file, entry.target()));
    } else if (entry.kind() == Listed.Kind.FOLDER || entry.size() == Listed.UNKNOWN) {
      doubtful.set(number);
    } else if (entry.size() == file.stamp.size()) {
      Dates.Proof proof =
          entry.precision() == Listed.UNKNOWN || !entry.isPublic()
              ? Dates.Proof.NEVER
              : dates.weigh(number, file, entry.time(), entry.precision());
      sized.computeIfAbsent(proof, none -> new BitSet()).set(number);
    }
  }

  /** Returns the origin's file to which a link on the mirror leads, or {@link OriginTree#NONE}. */
  private int resolve(Original link, String target) {
    Url folder = Url.parse("//mirror/top/" + UrlText.encodePath(link.folder.path));
    String below = folder.resolve(UrlText.encodePath(target)).below(Url.parse("//mirror/top/"));
    String path = below == null || target.startsWith("/") ? null : UrlText.decode(below);
    return path == null ? OriginTree.NONE : tree.find(path);
  }

  Claims claims() {
    BitSet present = new BitSet();
    BitSet unsure = (BitSet) doubtful.clone();
    sized.forEach((proof, files) -> (dates.settles(proof) ? present : unsure).or(files));
    present.andNot(unsure);
    BitSet links = (BitSet) tree.links.clone();
    for (int link : linkTargets.keySet()) {
      links.set(link);
      int target = link;
      for (int step = 0; step < MAX_LINK_CHAIN; step++) {
        target = linkTargets.getOrDefault(target, target);
      }
      boolean isRight =
          target != OriginTree.NONE
              && present.get(target)
              && !doubtful.get(link)
              && tree.files.get(target).stamp.equals(tree.files.get(link).stamp);
      (isRight ? present : unsure).set(link);
    }
    unsure.or(partlyListed);
    return new Claims(
        Bits.both(expected, present), Bits.without(expected, Bits.either(present, unsure)), links);
  }
}
