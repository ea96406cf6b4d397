package org.nearmirror.jetty;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.function.Function;
import org.eclipse.jetty.alpn.server.ALPNServerConnectionFactory;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.file.FileStamp;
import org.nearmirror.file.InputException;
import org.nearmirror.transport.TlsIdentity;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The standalone server's TLS and HTTP/2, with a certificate that follows its files. */
final class Https {
  private static final Logger LOG = LoggerFactory.getLogger(Https.class);

  /** The key store exists only in memory, but must have one. */
  private static final String PASSWORD = "unused";

  private final Settings.Tls files;
  private final InstantSource clock;
  private final SslContextFactory.Server context = new SslContextFactory.Server();
  private List<FileStamp> stamps;
  private TlsIdentity inUse;

  /** Throws {@link InputException} if the files are no pair. */
  Https(Settings.Tls files, InstantSource clock) {
    this.files = files;
    this.clock = clock;
    stamps = stamps();
    inUse = TlsIdentity.read(files.certificate(), files.key());
    context.setKeyStorePassword(PASSWORD);
    context.setKeyStore(keyStore(inUse));
    LOG.info("Loaded {}: {}", files.certificate(), inUse);
  }

  ConnectionFactory[] protocols(
      HttpConfiguration plain,
      Function<HttpConfiguration, HttpConnectionFactory> makeHttp1,
      long idleMillis) {
    HttpConfiguration http = new HttpConfiguration(plain);
    // No check of Host against the certificate: a load balancer asks by address.
    http.addCustomizer(new SecureRequestCustomizer(false));
    HttpConnectionFactory http1 = makeHttp1.apply(http);
    // Jetty lacks this name, and would hang up on a client that offers no other.
    HttpConnectionFactory http10 =
        new HttpConnectionFactory(http) {
          @Override
          public List<String> getProtocols() {
            return List.of("http/1.0");
          }
        };
    BoundedHttp2 http2 = new BoundedHttp2(http);
    // Longer, so that ClientSocket can first find out whether the client still reads.
    http2.setStreamIdleTimeout(3 * idleMillis);
    ALPNServerConnectionFactory alpn =
        new ALPNServerConnectionFactory("h2", "http/1.1", "http/1.0");
    alpn.setDefaultProtocol(http1.getProtocol());
    return new ConnectionFactory[] {
      new SslConnectionFactory(context, alpn.getProtocol()), alpn, http2, http1, http10
    };
  }

  /**
   * Gives new connections the pair that the files now hold, unless the one in use is better.
   * Returns what the operator should mend, or null.
   */
  synchronized @Nullable String renew() {
    List<FileStamp> now = stamps();
    try {
      if (!now.equals(stamps)) {
        use(TlsIdentity.read(files.certificate(), files.key()));
        stamps = now;
      }
    } catch (Exception e) {
      return e.getMessage() + " (the last good certificate stays)";
    }
    return endOfLife(clock.instant());
  }

  private @Nullable String endOfLife(Instant now) {
    if (!inUse.isValidAt(now)) {
      return files.certificate() + ": clients refuse this certificate (" + inUse + "); renew it";
    }
    return inUse.isOverdueAt(now)
        ? files.certificate() + ": this certificate ends soon (" + inUse + "); renew it"
        : null;
  }

  private void use(TlsIdentity next) throws Exception {
    if (!next.isValidAt(clock.instant()) && inUse.isValidAt(clock.instant())) {
      throw new InputException(
          files.certificate(), "has expired or is not valid yet; renew it, or check the clock");
    }
    KeyStore keys = keyStore(next);
    context.reload(factory -> factory.setKeyStore(keys));
    inUse = next;
    LOG.info("Loaded {}: {}", files.certificate(), next);
  }

  private List<FileStamp> stamps() {
    return List.of(FileStamp.of(files.certificate()), FileStamp.of(files.key()));
  }

  private static KeyStore keyStore(TlsIdentity identity) {
    try {
      KeyStore keys = KeyStore.getInstance("JKS"); // PKCS12 would spend time on encrypting the key
      keys.load(null, null);
      keys.setKeyEntry(
          "server",
          identity.key(),
          PASSWORD.toCharArray(),
          identity.chain().toArray(Certificate[]::new));
      return keys;
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(e);
    }
  }
}
