package org.nearmirror.serve;

import org.nearmirror.address.Address;
import org.nearmirror.address.PrivateNetworks;
import org.nearmirror.health.Problems;
import org.nearmirror.request.Client;
import org.nearmirror.request.ClientRequest;
import org.nearmirror.request.Forwarding;

/**
 * Notices a proxy in front that {@code trusted-proxies} does not list.
 *
 * <p>Anybody can send X-Forwarded-For, and the cure would have the operator trust the sender. So
 * only senders on private addresses count, and only while most of their requests are forwarded.
 */
final class UnlistedProxy {
  private static final int ENOUGH = 5;

  /** So many direct requests in a row end the problem; a proxy's health checks do not. */
  private static final int MAX_LEAD = 1000;

  private final Forwarding forwarding;
  private final Problems problems;

  /** By how many the forwarded requests outnumber the others. */
  private volatile int lead;

  private boolean reported;

  UnlistedProxy(Forwarding forwarding, Problems problems) {
    this.forwarding = forwarding;
    this.problems = problems;
    problems.set(UnlistedProxy.class, null); // new settings may have cured it
  }

  void watch(ClientRequest request, Client client) {
    Address address = client.address();
    if (address != null && PrivateNetworks.contain(address)) {
      boolean forwarded = forwarding.beganElsewhere(request, address);
      if (lead != (forwarded ? MAX_LEAD : 0)) {
        count(forwarded, address);
      }
    }
  }

  private synchronized void count(boolean forwarded, Address sender) {
    int next = Math.max(0, Math.min(MAX_LEAD, lead + (forwarded ? 1 : -1)));
    if (next == ENOUGH && !reported) {
      reported = true;
      next = MAX_LEAD;
      problems.set(
          UnlistedProxy.class,
          ("Requests come through a proxy at %1$s, so all its clients get the same mirror. If it is"
                  + " yours, add \"%1$s\" to trusted-proxies")
              .formatted(sender));
    } else if (next == 0 && reported) {
      reported = false;
      problems.set(UnlistedProxy.class, null);
    }
    lead = next;
  }
}
