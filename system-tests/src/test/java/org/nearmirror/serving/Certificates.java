package org.nearmirror.serving;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.KeyStore;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Self-signed certificates in a rig's folder. */
final class Certificates {
  static final String PASSWORD = "changeit";
  private static final String LOOPBACK = "IP:127.0.0.1,DNS:NAME.invalid";

  private Certificates() {}

  /** Writes NAME.crt and NAME.key, good for 127.0.0.1 and for NAME.invalid. */
  static void make(Rig rig, String name) throws Exception {
    make(rig, name, LOOPBACK);
  }

  private static void make(Rig rig, String name, String subjects) throws Exception {
    rig.run(
        "openssl",
        ("req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=NAME"
                + " -addext subjectAltName="
                + subjects
                + " -keyout NAME.key -out NAME.crt")
            .replace("NAME", name)
            .split(" "));
  }

  /** Returns a loopback socket with a new certificate, which NAME.p12 is a trust store for. */
  static ServerSocket listen(Rig rig, String name) throws Exception {
    return listen(rig, name, LOOPBACK);
  }

  /** Takes the certificate's subjectAltName. */
  static ServerSocket listen(Rig rig, String name, String subjects) throws Exception {
    make(rig, name, subjects);
    rig.run(
        "openssl",
        ("pkcs12 -export -in NAME.crt -inkey NAME.key -out NAME.p12 -passout pass:" + PASSWORD)
            .replace("NAME", name)
            .split(" "));
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(
        KeyStore.getInstance(rig.folder.resolve(name + ".p12").toFile(), PASSWORD.toCharArray()),
        PASSWORD.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(keys.getKeyManagers(), null, null);
    return tls.getServerSocketFactory().createServerSocket(0, 50, InetAddress.getLoopbackAddress());
  }

  /** Returns the TLS port of a rig's packaged server. */
  static int port(Rig rig) throws IOException {
    return Pattern.compile("https://127.0.0.1:(\\d+)/")
        .matcher(rig.jarLog())
        .results()
        .mapToInt(found -> Integer.parseInt(found.group(1)))
        .findFirst()
        .orElseThrow();
  }

  /** Points a link at another file in one step, as certbot does. */
  static void link(Rig rig, String link, String target) throws IOException {
    Path next = Files.createSymbolicLink(rig.folder.resolve("next"), Path.of(target));
    Files.move(next, rig.folder.resolve(link), StandardCopyOption.ATOMIC_MOVE);
  }
}
