package org.nearmirror.address;

import java.util.stream.Stream;

/** The addresses that are not reached over the Internet: private, shared, link-local, loopback. */
public final class PrivateNetworks {
  private static final Prefix[] ALL =
      Stream.of(
              "127.0.0.0/8",
              "10.0.0.0/8",
              "172.16.0.0/12",
              "192.168.0.0/16",
              "169.254.0.0/16",
              "100.64.0.0/10",
              "::1/128",
              "fc00::/7",
              "fe80::/10")
          .map(Prefix::parse)
          .toArray(Prefix[]::new);

  private PrivateNetworks() {}

  public static boolean contain(Address address) {
    for (Prefix network : ALL) {
      if (network.contains(address)) {
        return true;
      }
    }
    return false;
  }
}
