package org.nearmirror.input;

import org.nearmirror.file.InputException;

/** Skips the bad rows of a file, but refuses one that has nothing else for too long. */
public final class BadRows {
  /** A bad row is slow to read, and a small compressed file can hold many millions. */
  private static final int MAX_IN_A_ROW = 10_000;

  private final Tally tally;
  private int inARow;

  public BadRows(Tally tally) {
    this.tally = tally;
  }

  /** Notes a good row. */
  public void end() {
    inARow = 0;
  }

  /** As {@link Tally#skip}, or throws {@link InputException} if it is one too many. */
  public void skip(long line, IllegalArgumentException fault) {
    if (++inARow > MAX_IN_A_ROW) {
      throw new InputException(
          tally.source(),
          line,
          "more than "
              + MAX_IN_A_ROW
              + " bad lines in a row, so fetch the file again, or correct them; this one: "
              + fault.getMessage());
    }
    tally.skip(line, String.valueOf(fault.getMessage()));
  }
}
