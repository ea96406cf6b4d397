package org.nearmirror.jetty;

import java.io.IOException;
import java.lang.invoke.MethodHandles;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpGenerator;
import org.eclipse.jetty.http.HttpParser;
import org.eclipse.jetty.http.UriCompliance;
import org.eclipse.jetty.http.UriCompliance.Violation;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.util.HostPort;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.decide.Director;
import org.nearmirror.file.InputException;
import org.nearmirror.request.Forwarding;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Jetty round a {@link MirrorHandler}, set up from the keys under {@code server}. */
final class StandaloneServer {
  private static final Logger LOG = LoggerFactory.getLogger(MirrorServer.class);

  /** Twice the buffer that a stalled download holds. */
  private static final int HEAP_FOR_EACH_CONNECTION = 128 << 10;

  private final Path config;
  private final Settings settings;
  private final Server server;
  private final MirrorHandler mirrors;
  private final OwnPages pages;
  private @Nullable Https https;
  private @Nullable LogFile logFile;

  /** Takes the file's settings, while they may still be being read. */
  StandaloneServer(Path config, CompletableFuture<Settings> read) {
    this.config = config;
    // Verifying a large table takes as long as setting Jetty up, so the two go side by side.
    CompletableFuture<Director> director =
        read.thenApplyAsync(sound -> MirrorHandler.direct(config));
    // Naming the table's private copy would wait for Java's first SecureRandom.
    new SecureRandom().nextLong();
    server = new Server();
    settings = read.join();
    Settings.Server own = settings.server();
    mirrors = new MirrorHandler(director::join);
    pages = new OwnPages(own, mirrors);
    HttpConfiguration http = httpConfiguration();
    Settings.Tls tls = own.tls();
    if (tls != null) {
      https = new Https(tls, InstantSource.system());
      listen("https", tls.port(), https.protocols(http, this::http1, own.idleTimeout().toMillis()));
    }
    listen("http", own.port(), http1(http));
    server.addBean(new NetworkConnectionLimit(maxConnections(), server));

    server.setHandler(own.corsOrigins().isEmpty() ? pages : new Cors(own.corsOrigins(), pages));
    server.setErrorHandler(OwnPages::error);
    server.setDynamic(false); // lets Jetty run a handler that never blocks on the selector's thread
    server.setStopTimeout(own.drain().toMillis());
    Path log = own.accessLog();
    if (log != null) {
      logFile = new LogFile(log);
      server.setRequestLog(
          new AccessLog(
              logFile, new Forwarding(settings.trustedProxies(), settings.forwardingHeader())));
    }
  }

  private int maxConnections() {
    int wanted = settings.server().maxConnections();
    int possible =
        (int) Math.min(wanted, Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH_CONNECTION);
    if (possible < wanted) {
      LOG.info(
          "The heap has room for {} connections, fewer than server.max-connections; for more, raise"
              + " -Xmx by 128 MB for each thousand",
          possible);
    }
    return possible;
  }

  private static HttpConfiguration httpConfiguration() {
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    // Files have "%" in their names, and clients double slashes. Core judges every path itself.
    http.setUriCompliance(
        UriCompliance.DEFAULT.with(
            "MIRRORS",
            Violation.AMBIGUOUS_PATH_ENCODING,
            Violation.AMBIGUOUS_PATH_SEPARATOR,
            Violation.AMBIGUOUS_PATH_SEGMENT,
            Violation.AMBIGUOUS_EMPTY_SEGMENT,
            Violation.ILLEGAL_PATH_CHARACTERS));
    return http;
  }

  /** CORS and the access log must see every request, so with them there is no short cut. */
  private HttpConnectionFactory http1(HttpConfiguration http) {
    return settings.server().corsOrigins().isEmpty() && settings.server().accessLog() == null
        ? QuickConnection.factory(http, pages::decide)
        : new HttpConnectionFactory(http);
  }

  private void listen(String scheme, int port, ConnectionFactory... protocols) {
    ServerConnector connector =
        new ServerConnector(server, protocols) {
          @Override
          protected SocketChannelEndPoint newEndPoint(
              SocketChannel channel, ManagedSelector selector, SelectionKey key) {
            return new ClientSocket(channel, selector, key, this);
          }
        };
    connector.setName(scheme);
    connector.setHost(settings.server().host());
    connector.setPort(port);
    connector.setAcceptQueueSize(1024);
    connector.setIdleTimeout(settings.server().idleTimeout().toMillis());
    server.addConnector(connector);
  }

  /** Throws {@link InputException} if a port or the log cannot be opened. */
  void start() throws Exception {
    // The first request would set these up. This thread has time, as it must wait for the table.
    MethodHandles.lookup().ensureInitialized(HttpParser.class);
    MethodHandles.lookup().ensureInitialized(HttpGenerator.class);
    try {
      server.start();
    } catch (IOException e) {
      server.stop();
      String cause =
          e.getCause() == null || e.getCause().getMessage() == null
              ? ""
              : " (" + e.getCause().getMessage() + ")";
      throw new InputException(config, e.getMessage() + cause + "; change it under server { }");
    }
    for (Connector connector : server.getConnectors()) {
      LOG.info(
          "Listening on {}://{}:{}/",
          connector.getName(),
          HostPort.normalizeHost(settings.server().host()),
          ((ServerConnector) connector).getLocalPort());
    }
    watchCertificate();
  }

  private void watchCertificate() {
    if (https != null && server.isRunning()) {
      renewCertificate();
      server.getScheduler().schedule(this::watchCertificate, settings.reloadInterval());
    }
  }

  private void renewCertificate() {
    Director director = mirrors.director();
    if (https != null && director != null) {
      director.problems().set(Https.class, https.renew());
    }
  }

  void join() throws InterruptedException {
    server.join();
  }

  /**
   * Opens the access log anew, and looks now for new settings, a new table and a new certificate.
   */
  void reload() {
    try {
      if (logFile != null) {
        logFile.reopen();
      }
    } catch (Exception e) {
      LOG.warn("The access log cannot be opened anew, so the old file stays: {}", e.getMessage());
    }
    Director director = mirrors.director();
    if (director != null) {
      director.reload();
      director.reload(); // changed settings are taken only once two looks have found them the same
    }
    renewCertificate();
    LOG.info("Reloaded");
  }

  /** Takes no more connections, gives downloads {@code server.drain} to finish, and stops. */
  void drain() {
    LOG.info("Stopping");
    try {
      server.stop();
    } catch (TimeoutException e) {
      LOG.warn("Downloads were cut off; raise server.drain to give them longer");
    } catch (Exception e) {
      LOG.warn("The server did not stop cleanly", e);
    }
  }
}
