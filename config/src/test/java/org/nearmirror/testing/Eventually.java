package org.nearmirror.testing;

import java.io.IOException;
import java.time.Duration;

/** Waits for what another thread or process will bring about. */
public final class Eventually {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  /** Assertions. */
  public interface Check {
    void run() throws Exception;
  }

  private Eventually() {}

  /** Repeats the check until it passes, and fails with its last complaint if it never does. */
  public static void holds(Check check) throws Exception {
    long start = System.nanoTime();
    while (System.nanoTime() - start < PATIENCE.toNanos()) {
      try {
        check.run();
        return;
      } catch (AssertionError | IOException notYet) {
        // Asking ever less often leaves the processor to what is awaited.
        Thread.sleep(
            Math.min(200, 10 + Duration.ofNanos(System.nanoTime() - start).toMillis() / 20));
      }
    }
    check.run();
  }
}
