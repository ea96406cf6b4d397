package org.nearmirror.input.fetch;

import static java.util.Objects.requireNonNull;

import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLConnection;
import java.time.Duration;
import java.time.Instant;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpEntity;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.Timeout;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.fetch.CachedCopy.Validators;
import org.nearmirror.transport.ResponseHeaders;

/** Single attempts to bring a cached copy up to date, by HTTP or by anonymous FTP. */
final class Transfers implements AutoCloseable {
  private static final Timeout SILENCE = Timeout.ofSeconds(30);
  private static final Duration LONGEST = Duration.ofHours(1);
  private static final long MAX_BYTES = 4L << 30;

  /** An answer that is not the file. */
  static final class Refusal extends IOException {
    private static final long serialVersionUID = 1;

    final boolean mayPass;
    final Duration retryAfter;

    private Refusal(String message, boolean mayPass, Duration retryAfter) {
      super(message);
      this.mayPass = mayPass;
      this.retryAfter = retryAfter;
    }

    Refusal(String message) {
      this(message, false, Duration.ZERO);
    }
  }

  private final Reporter reporter;
  private final CloseableHttpClient http =
      WebClients.builder(SILENCE)
          .disableContentCompression()
          .addRequestInterceptorFirst(
              (request, entity, context) -> {
                if (context.getAttribute("secure") != null
                    && !"https".equalsIgnoreCase(request.getScheme())) {
                  throw new Refusal("redirected from HTTPS to HTTP");
                }
                if ("https".equalsIgnoreCase(request.getScheme())) {
                  context.setAttribute("secure", true);
                }
              })
          .build();

  Transfers(Reporter reporter) {
    this.reporter = reporter;
  }

  /** Returns whether new bytes came; throws {@link FileNotFoundException} if the URL names none. */
  boolean update(URI url, CachedCopy copy) throws IOException {
    try {
      return url.getScheme().equalsIgnoreCase("ftp") ? byFtp(url, copy) : byHttp(url, copy);
    } catch (UncheckedIOException e) {
      throw requireNonNull(e.getCause());
    }
  }

  private boolean byHttp(URI url, CachedCopy copy) throws IOException {
    HttpGet request = new HttpGet(url);
    Validators known = copy.validators(url);
    if (!known.etag().isEmpty()) {
      request.setHeader(HttpHeaders.IF_NONE_MATCH, known.etag());
    }
    if (!known.lastModified().isEmpty()) {
      request.setHeader(HttpHeaders.IF_MODIFIED_SINCE, known.lastModified());
    }
    return http.execute(
        request,
        response -> {
          try {
            if (response.getCode() == HttpStatus.SC_NOT_MODIFIED
                && !known.equals(Validators.NONE)) {
              copy.confirm();
              return false;
            }
            HttpEntity body = bodyOf(response);
            Validators validators =
                new Validators(
                    header(response, HttpHeaders.ETAG),
                    header(response, HttpHeaders.LAST_MODIFIED));
            InputStream in = body.getContent();
            copy.replace(url, validators, out -> transfer(url, in, body.getContentLength(), out));
            return true;
          } finally {
            // Closing alone would first read the rest of an unwanted body, however long.
            request.cancel();
          }
        });
  }

  private static HttpEntity bodyOf(ClassicHttpResponse response) throws IOException {
    int status = response.getCode();
    if (status == HttpStatus.SC_OK) {
      return response.getEntity();
    }
    if (status == HttpStatus.SC_NOT_FOUND || status == HttpStatus.SC_GONE) {
      throw new FileNotFoundException("HTTP " + status);
    }
    boolean mayPass =
        status >= 500
            || status == HttpStatus.SC_TOO_MANY_REQUESTS
            || status == HttpStatus.SC_REQUEST_TIMEOUT;
    throw new Refusal(
        "HTTP " + status, mayPass, ResponseHeaders.retryAfter(response, Instant.now()));
  }

  private static String header(ClassicHttpResponse response, String name) {
    Header header = response.getFirstHeader(name);
    return header == null ? "" : header.getValue();
  }

  /** RADb publishes by FTP alone. The JDK's client knows no conditional request. */
  private boolean byFtp(URI url, CachedCopy copy) throws IOException {
    URLConnection connection = url.toURL().openConnection();
    connection.setConnectTimeout(SILENCE.toMillisecondsIntBound());
    connection.setReadTimeout(SILENCE.toMillisecondsIntBound());
    try (InputStream in = connection.getInputStream()) {
      copy.replace(
          url, Validators.NONE, out -> transfer(url, in, connection.getContentLengthLong(), out));
    }
    return true;
  }

  /** Faults of the network are unchecked here, so that they are not taken for a full disk. */
  private void transfer(URI url, InputStream in, long length, OutputStream out) throws IOException {
    long start = System.nanoTime();
    byte[] buffer = new byte[1 << 16];
    long total = 0;
    for (int read; (read = read(in, buffer)) >= 0; ) {
      total += read;
      if (Math.max(total, length) > MAX_BYTES || System.nanoTime() - start > LONGEST.toNanos()) {
        throw new UncheckedIOException(
            new Refusal("a download may take at most 4 GiB and an hour"));
      }
      out.write(buffer, 0, read);
      reporter.progress(
          (total >> 20) + " MB of " + UrlPattern.shown(url),
          length > 0 ? (double) total / length : -1);
    }
    if (total < length) {
      throw new UncheckedIOException(
          new IOException("cut off after " + total + " of " + length + " bytes"));
    }
  }

  private static int read(InputStream in, byte[] buffer) {
    try {
      return in.read(buffer);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    http.close(CloseMode.IMMEDIATE);
  }
}
