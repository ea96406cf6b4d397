package org.nearmirror.fuzz;

import org.nearmirror.file.InputException;
import org.nearmirror.input.timing.MeasuredSite;

/** A site's plan for {@code measure}, whose targets are read and never asked. */
public final class PlanFuzzer {
  private static final LoopbackServer SITE = new LoopbackServer();

  private PlanFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    MeasuredSite.Plan plan;
    try {
      plan = new MeasuredSite(SITE.answering(path -> data).toString()).plan();
    } catch (InputException expected) {
      return;
    }
    for (MeasuredSite.Target target : plan.targets()) {
      if ((target.id() + target.url()).chars().anyMatch(Character::isISOControl)) {
        throw new AssertionError("a control character for the terminal: " + target);
      }
    }
  }
}
