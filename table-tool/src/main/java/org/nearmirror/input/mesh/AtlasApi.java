package org.nearmirror.input.mesh;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hc.client5.http.classic.methods.HttpGet;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.HttpHeaders;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.util.Timeout;
import org.nearmirror.input.fetch.WebClients;
import org.nearmirror.transport.ResponseHeaders;

/**
 * Asks RIPE Atlas' REST API as its manual wishes: in large pages, spaced out, and backing off when
 * it is busy. It asks no other server. Safe for several threads.
 */
final class AtlasApi implements AutoCloseable {
  private static final Duration SPACING = Duration.ofMillis(200);
  private static final Duration FIRST_BACK_OFF = Duration.ofSeconds(2);
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(5);
  private static final Timeout SILENCE = Timeout.ofSeconds(60);
  private static final int ATTEMPTS = 5;
  private static final int PAGE_SIZE = 500;
  private static final int MAX_PAGES = 200;
  private static final int MAX_BYTES = 8 << 20;

  /** Each takes heap, however short it is. A real page has some tens of thousands. */
  private static final int MAX_VALUES = 500_000;

  /** An answer that asking again would not change. */
  static final class Denied extends IOException {
    private static final long serialVersionUID = 1;

    Denied(String message) {
      super(message);
    }
  }

  @SuppressWarnings("ArrayRecordComponent") // never compared
  private record Reply(int status, Duration retryAfter, byte[] body) {}

  private final String base;
  private final Consumer<Duration> pause;
  private final CloseableHttpClient http =
      WebClients.builder(SILENCE).disableRedirectHandling().build();

  /** Takes the API's base URL, or a server's bare URL, which stands for its {@code /api/v2/}. */
  AtlasApi(URI api, Consumer<Duration> pause) {
    String url = api.toString().replaceFirst("/*$", "/");
    base = api.getPath().length() > 1 ? url : url + "api/v2/";
    this.pause = pause;
  }

  /** Gives each item of a list to the consumer. The options are a query, or empty. */
  void list(String path, String options, Consumer<JsonObject> items) throws IOException {
    Set<String> seen = new HashSet<>();
    String query = (options.isEmpty() ? "" : options + "&") + "page_size=" + PAGE_SIZE;
    while (seen.add(query) && seen.size() <= MAX_PAGES) {
      if (!(parse(get(path + "?" + query)) instanceof JsonObject page
          && page.get("results") instanceof JsonArray results)) {
        throw new Denied(path + " is not a list of RIPE Atlas' API");
      }
      for (JsonElement result : results) {
        if (result instanceof JsonObject item) {
          items.accept(item);
        }
      }
      if (!(page.get("next") instanceof JsonPrimitive next)) {
        return;
      }
      // Behind a proxy, the link names Atlas' own host. Its query has the page or the cursor.
      query = next.getAsString().substring(next.getAsString().indexOf('?') + 1);
    }
    throw new Denied("the pages of " + path + " never end");
  }

  private static JsonElement parse(byte[] body) throws IOException {
    int values = 0;
    for (byte character : body) {
      values += character == ',' || character == '{' || character == '[' ? 1 : 0;
    }
    if (values > MAX_VALUES) {
      throw new Denied("a page has more than " + MAX_VALUES + " values");
    }
    try {
      return JsonParser.parseString(new String(body, UTF_8));
    } catch (JsonParseException e) {
      throw new Denied("the answer is not JSON");
    }
  }

  /** Returns the body at a path below the base. */
  byte[] get(String path) throws IOException {
    for (int attempt = 1; ; attempt++) {
      Duration wait = FIRST_BACK_OFF.multipliedBy(1L << (attempt - 1));
      IOException failure;
      try {
        hold(SPACING);
        Reply reply = ask(path);
        if (reply.status() == HttpStatus.SC_OK) {
          return reply.body();
        }
        if (reply.status() != HttpStatus.SC_TOO_MANY_REQUESTS && reply.status() < 500) {
          throw new Denied("HTTP " + reply.status() + " for " + path);
        }
        wait = reply.retryAfter().isZero() ? wait : reply.retryAfter();
        failure = new IOException("HTTP " + reply.status() + " for " + path);
      } catch (Denied e) {
        throw e;
      } catch (IOException e) {
        failure = e;
      }
      if (attempt == ATTEMPTS || wait.compareTo(LONGEST_WAIT) > 0) {
        throw failure;
      }
      hold(wait);
    }
  }

  /** While one thread waits here, no other starts a request. */
  private synchronized void hold(Duration time) {
    pause.accept(time);
  }

  private Reply ask(String path) throws IOException {
    HttpGet request;
    try {
      request = new HttpGet(base + path);
    } catch (IllegalArgumentException e) {
      throw new Denied("the link to the next page is no URL");
    }
    request.setHeader(HttpHeaders.ACCEPT, "application/json");
    return http.execute(
        request,
        response ->
            new Reply(
                response.getCode(),
                ResponseHeaders.retryAfter(response, Instant.now()),
                body(request, response)));
  }

  private static byte[] body(HttpGet request, ClassicHttpResponse response) throws IOException {
    if (response.getEntity() == null) {
      return new byte[0];
    }
    byte[] body = response.getEntity().getContent().readNBytes(MAX_BYTES + 1);
    if (body.length > MAX_BYTES) {
      // Closing alone would first read the rest, however long.
      request.cancel();
      throw new Denied("an answer is larger than 8 MB");
    }
    return body;
  }

  @Override
  public void close() {
    http.close(CloseMode.IMMEDIATE);
  }
}
