package org.nearmirror.setup;

import java.time.Duration;
import java.time.Instant;
import org.nearmirror.config.Settings;
import org.nearmirror.file.InputException;
import org.nearmirror.select.Fitness;
import org.nearmirror.transport.TlsIdentity;

/** Checks the files of {@code server.tls}. */
final class Certificates {
  /** Tools that renew by themselves do so 30 days before the end. */
  private static final Duration NEAR_THE_END = Duration.ofDays(21);

  private Certificates() {}

  static Diagnosis check(Settings.Tls tls, Instant now) {
    TlsIdentity identity;
    try {
      identity = TlsIdentity.read(tls.certificate(), tls.key());
    } catch (InputException e) {
      return Diagnosis.error(String.valueOf(e.getMessage()));
    }
    Instant end = identity.end();
    String cure = "; renew it, and the server picks it up with no restart";
    if (end.isBefore(now)) {
      return Diagnosis.error(tls.certificate() + ": the certificate expired at " + end + cure);
    }
    if (!identity.isValidAt(now)) {
      return Diagnosis.error(
          tls.certificate() + ": the certificate is not valid yet; check this machine's clock");
    }
    Duration left = Duration.between(now, end);
    if (left.compareTo(NEAR_THE_END) >= 0) {
      return Diagnosis.ok("the certificate is good for " + Fitness.span(left));
    }
    return Diagnosis.warning(
        tls.certificate()
            + ": the certificate expires in "
            + Fitness.span(left)
            + (identity.isOverdueAt(now)
                ? cure
                : "; it is short-lived, so see that it is renewed automatically"));
  }
}
