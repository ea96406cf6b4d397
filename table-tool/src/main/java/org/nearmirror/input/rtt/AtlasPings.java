package org.nearmirror.input.rtt;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.MalformedJsonException;
import java.io.FilterReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.input.Inputs;

/**
 * Streams RIPE Atlas' ping results: a JSON array of them, one on each line, or an object that lists
 * them by probe.
 */
public final class AtlasPings {
  /**
   * One result.
   *
   * @param probe the id of the probe that sent it, or 0
   * @param from the probe's public address
   * @param ms the least RTT of its packets; 0 if none came back
   * @param time as in {@link Sample}
   */
  public record Ping(
      long probe, @Nullable Address from, @Nullable Address to, double ms, long time) {}

  private static final int MAX_RESULT_CHARS = 1 << 20;
  private static final int SNIFFED = 4_096;
  private static final Set<String> USED =
      Set.of("type", "from", "src_addr", "dst_addr", "prb_id", "min", "timestamp");

  /** A CSV row may start with a bracket too, round an IPv6 address. */
  private static final Pattern JSON = Pattern.compile("\\uFEFF?\\s*+(\\[\\s*+)?[{\\]]");

  private final Rationed text;
  private final JsonReader json;
  private final Consumer<Ping> pings;
  private long others;

  private AtlasPings(Reader in, Consumer<Ping> pings) {
    this.pings = pings;
    text = new Rationed(in);
    json = new JsonReader(text);
    json.setStrictness(Strictness.LENIENT); // for several values in a row
  }

  /** Whether a stream, which supports mark, starts as JSON does. */
  static boolean startsAsJson(InputStream in) throws IOException {
    return JSON.matcher(new String(Inputs.peek(in, SNIFFED), charset(in))).lookingAt();
  }

  /**
   * Reads a stream that supports mark, and returns how many of its values are no ping results.
   *
   * @throws MalformedJsonException if it is not JSON, or a result is too large
   */
  public static long read(InputStream in, Consumer<Ping> pings) throws IOException {
    AtlasPings reader = new AtlasPings(new InputStreamReader(in, charset(in)), pings);
    try {
      while (reader.json.peek() != JsonToken.END_DOCUMENT) {
        reader.readValue();
      }
    } catch (JsonParseException e) {
      throw e.getCause() instanceof IOException cause ? cause : new MalformedJsonException(e);
    }
    return reader.others;
  }

  private static Charset charset(InputStream in) throws IOException {
    byte[] first = Inputs.peek(in, 1);
    return first.length == 1 && Byte.toUnsignedInt(first[0]) >= 0xfe ? UTF_16 : UTF_8;
  }

  private void readValue() throws IOException {
    text.left = MAX_RESULT_CHARS;
    switch (json.peek()) {
      case BEGIN_ARRAY -> {
        json.beginArray();
        while (json.hasNext()) {
          readValue();
        }
        json.endArray();
      }
      case BEGIN_OBJECT -> readObject();
      default -> {
        json.skipValue();
        others++;
      }
    }
  }

  private void readObject() throws IOException {
    JsonObject fields = new JsonObject();
    boolean isByProbe = false;
    json.beginObject();
    while (json.hasNext()) {
      String name = json.nextName();
      if (name.chars().allMatch(Character::isDigit)) {
        isByProbe = true;
        readValue();
      } else if (USED.contains(name)) {
        fields.add(name, JsonParser.parseReader(json));
      } else {
        json.skipValue();
      }
    }
    json.endObject();
    if (new JsonPrimitive("ping").equals(fields.get("type"))) {
      Address from = address(fields.get("from"));
      long time = (long) positive(fields.get("timestamp"));
      pings.accept(
          new Ping(
              (long) positive(fields.get("prb_id")),
              from != null ? from : address(fields.get("src_addr")),
              address(fields.get("dst_addr")),
              positive(fields.get("min")),
              time <= Sample.LAST_TIME ? time : Sample.UNDATED));
    } else if (!isByProbe) {
      others++;
    }
  }

  private static @Nullable Address address(@Nullable JsonElement value) {
    return value instanceof JsonPrimitive text ? Address.tryParse(text.getAsString()) : null;
  }

  /** Returns 0 for anything but a positive, finite number. */
  private static double positive(@Nullable JsonElement value) {
    double number = value instanceof JsonPrimitive it && it.isNumber() ? it.getAsDouble() : 0;
    return number > 0 && Double.isFinite(number) ? number : 0;
  }

  /** Gives out only so many characters, so that no result fills the memory. */
  private static final class Rationed extends FilterReader {
    private int left = MAX_RESULT_CHARS;

    Rationed(Reader in) {
      super(in);
    }

    @Override
    public int read(char[] target, int offset, int length) throws IOException {
      if (left <= 0) {
        throw new MalformedJsonException("a result is larger than 1 MB");
      }
      int count = in.read(target, offset, length);
      left -= count;
      return count;
    }
  }
}
