package org.nearmirror.jetty;

import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Objects;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.server.ConnectionMetaData;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.request.ClientRequest;

/** Translates a Jetty request for core. */
record JettyRequest(Request request) implements ClientRequest {
  @Override
  public String method() {
    return request.getMethod();
  }

  @Override
  public String path() {
    return Objects.requireNonNullElse(request.getHttpURI().getPath(), "");
  }

  @Override
  public String contextPath() {
    String path = Request.getContextPath(request);
    return path == null || path.equals("/") ? "" : path;
  }

  @Override
  public @Nullable String query() {
    return request.getHttpURI().getQuery();
  }

  @Override
  public @Nullable String header(String name) {
    HttpFields fields = request.getHeaders();
    String lines = null;
    for (int i = 0, size = fields.size(); i < size; i++) {
      HttpField field = fields.getField(i);
      if (field.getName().equalsIgnoreCase(name)) {
        lines = lines == null ? field.getValue() : lines + "," + field.getValue();
      }
    }
    return lines;
  }

  @Override
  public String authority() {
    HttpURI uri = request.getHttpURI();
    String host = header("Host");
    return host != null ? host : Objects.requireNonNullElse(uri.getAuthority(), "");
  }

  @Override
  public @Nullable Address peer() {
    return peer(request.getConnectionMetaData());
  }

  static @Nullable Address peer(ConnectionMetaData connection) {
    if (!(connection.getRemoteSocketAddress() instanceof InetSocketAddress socket)) {
      return null;
    }
    // ForwardedRequestCustomizer leaves an unresolved address.
    InetAddress address = socket.getAddress();
    return address == null
        ? Address.tryParseEndpoint(socket.getHostString())
        : Address.of(address.getAddress());
  }

  @Override
  public boolean isSecure() {
    return request.isSecure() || request.getConnectionMetaData().isSecure();
  }
}
