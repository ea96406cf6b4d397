package org.nearmirror.fuzz;

import org.nearmirror.transport.TlsIdentity;

/** Any bytes as a PEM file that holds both a certificate and its key. */
public final class TlsIdentityFuzzer {
  private static final ScratchFile FILE = new ScratchFile();

  private TlsIdentityFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    FILE.read(data, file -> TlsIdentity.read(file, file));
  }
}
