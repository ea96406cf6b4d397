package org.nearmirror.input.fetch;

import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.HttpClientBuilder;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.util.Timeout;

/** The tool's HTTP clients for servers that are no mirrors. */
public final class WebClients {
  private WebClients() {}

  /**
   * Begins one that heeds the JVM's proxy and trust store, keeps no cookie and never retries.
   *
   * @param silence how long it waits for a connection, and for each piece of an answer
   */
  public static HttpClientBuilder builder(Timeout silence) {
    return HttpClients.custom()
        .useSystemProperties()
        .setUserAgent("Nearmirror table-tool")
        .disableAutomaticRetries()
        .disableCookieManagement()
        .setConnectionManager(
            PoolingHttpClientConnectionManagerBuilder.create()
                .useSystemProperties()
                .setDefaultConnectionConfig(
                    ConnectionConfig.custom()
                        .setConnectTimeout(silence)
                        .setSocketTimeout(silence)
                        .build())
                .build());
  }
}
