package org.nearmirror.fuzz;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.function.Function;

/** Hands fuzzed bytes to a reader that asks a server. It answers 200, and so never redirects. */
final class LoopbackServer {
  private final HttpServer server;
  private volatile Function<String, byte[]> bodies = path -> new byte[0];

  LoopbackServer() {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            byte[] body = bodies.apply(exchange.getRequestURI().getPath());
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
          }
        });
    server.start();
  }

  /** Returns the server's URL. From now on it answers with the body for each path. */
  URI answering(Function<String, byte[]> bodies) {
    this.bodies = bodies;
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
  }
}
