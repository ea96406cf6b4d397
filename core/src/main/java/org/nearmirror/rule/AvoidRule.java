package org.nearmirror.rule;

import org.jspecify.annotations.Nullable;
import org.nearmirror.select.Destination;
import org.nearmirror.select.Rule;
import org.nearmirror.select.Visit;

/** A client names the mirrors that it cannot reach in {@code ?avoid}. */
final class AvoidRule implements Rule {

  @Override
  public @Nullable String exclusion(Destination destination, Visit visit) {
    return !visit.query().isEmpty() && visit.query().avoided().contains(destination.mirror().id())
        ? "avoided at the client's request"
        : null;
  }
}
