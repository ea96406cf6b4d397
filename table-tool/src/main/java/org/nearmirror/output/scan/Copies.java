package org.nearmirror.output.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.FileStamp;
import org.nearmirror.input.listing.Pace;
import org.nearmirror.request.UrlText;

/** What one mirror's web server has answered about single files. Each is asked about once. */
final class Copies {
  /** A URL that gives no answer for so many files in a row is given up. */
  private static final int MAX_SILENT = 3;

  /** So many files are asked for by both HTTP and HTTPS, and all others too if those differ. */
  private static final int COMPARED_FILES = 32;

  /** A base URL, and its run of files with no answer. */
  private static final class Base {
    final String url;
    int silent;

    Base(String url) {
      this.url = url;
    }
  }

  final BitSet answered = new BitSet();
  final BitSet present = new BitSet();

  private final OriginTree tree;
  private final int subtreeLength;
  private final Pace pace;
  private final CopyQuestion question;
  private final List<Base> bases = new ArrayList<>();
  private int asked;
  private boolean basesDiffer;
  private @Nullable String lastFault;

  Copies(ScanContext context, Holdings holdings, Pace pace) {
    tree = context.tree();
    subtreeLength = holdings.mirror.subtree().length();
    this.pace = pace;
    question = new CopyQuestion(context, holdings, pace);
    holdings.mirror.webBases().forEach(url -> bases.add(new Base(url)));
  }

  /** Returns a base URL that still answers, or null if the mirror has none for HTTP or HTTPS. */
  @Nullable String base() {
    return bases.stream()
        .min(Comparator.comparingInt(base -> base.silent))
        .map(base -> base.url)
        .orElse(null);
  }

  /** Returns why a file last went without an answer, or null if none did. */
  @Nullable String lastFault() {
    return lastFault;
  }

  /** Whether a sample speaks against a listing's claim. So does one that gets no answer. */
  boolean contradicts(int file, boolean isClaimedPresent) throws IOException {
    ask(file, true);
    return answered.get(file) ? present.get(file) != isClaimedPresent : !hasChanged(file);
  }

  /** A file that is no longer the one that was hashed cannot be compared. */
  private boolean hasChanged(int file) {
    Original original = tree.files.get(file);
    return !FileStamp.of(tree.resolve(original.path())).equals(original.stamp);
  }

  void ask(int file, boolean isSample) throws IOException {
    if (answered.get(file) || hasChanged(file)) {
      return;
    }
    boolean asksAll = asked++ < COMPARED_FILES || basesDiffer;
    String path = UrlText.encodePath(tree.files.get(file).path().substring(subtreeLength));
    String fault = null;
    for (Base base : bases) {
      if (asksAll || !answered.get(file)) {
        try {
          record(file, isServed(base.url + path, file, isSample));
          base.silent = 0;
        } catch (CopyQuestion.NoAnswer e) {
          fault = e.fault.reason();
          base.silent++;
        }
      }
    }
    lastFault = answered.get(file) ? lastFault : fault;
    if (bases.removeIf(base -> base.silent >= MAX_SILENT) && bases.isEmpty()) {
      throw new Pace.CutShort(String.valueOf(fault));
    }
  }

  private void record(int file, boolean isServed) {
    boolean differs = answered.get(file) && present.get(file) != isServed;
    basesDiffer |= differs;
    answered.set(file);
    present.set(file, isServed && !differs);
  }

  private boolean isServed(String url, int file, boolean isSample)
      throws IOException, CopyQuestion.NoAnswer {
    for (int attempt = 1; ; attempt++) {
      try {
        return question.isServed(url, file, isSample);
      } catch (CopyQuestion.NoAnswer e) {
        if (!pace.mayRetry(e.fault, attempt)) {
          throw e;
        }
      }
    }
  }
}
