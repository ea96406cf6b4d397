package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import org.apache.hc.core5.http.HttpResponse;
import org.apache.hc.core5.http.message.BasicHttpResponse;
import org.nearmirror.health.Fault;
import org.nearmirror.request.Url;
import org.nearmirror.transport.ResponseHeaders;

/** What a mirror may send: the same bytes as each header that we read. */
public final class ResponseFuzzer {
  private static final Url BASE = Url.parse("http://m.invalid/pub/");

  private ResponseFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) {
    String text = new String(data, ISO_8859_1);
    BASE.resolve(text).below(BASE);

    HttpResponse response = new BasicHttpResponse(503);
    for (String name : List.of("Content-Range", "Content-Length", "Retry-After", "Date")) {
      response.addHeader(name, text);
    }
    ResponseHeaders.date(response, "Date");
    ResponseHeaders.length(response);
    ResponseHeaders.Extent part = ResponseHeaders.extent(response);
    if ((part.first() >= 0 && part.last() < part.first())
        || requireNonNull(Fault.of(response, InstantSource.fixed(Instant.EPOCH)))
                .retryAfter()
                .toMillis()
            < 0) {
      throw new AssertionError(text);
    }
  }
}
