package org.nearmirror.jetty;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.HexFormat.fromHexDigit;
import static java.util.HexFormat.isHexDigit;
import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.request.ClientRequest;

/**
 * A request that can be read in only one way: a whole GET or HEAD of HTTP/1.1 in ASCII, for an
 * ordinary path with no query, that has no body and leaves the connection as it is. This refuses
 * nothing. Whatever it does not recognise, it leaves to Jetty's parser.
 */
final class PlainRequest implements ClientRequest {
  private static final int MAX_LENGTH = 4096;
  private static final int MAX_HEADERS = 24;
  private static final int LOWER_CASE = 0x20;
  private static final String VERSION = " HTTP/1.1\r\n";
  private static final String ALPHANUMERIC =
      "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  private static final boolean[] PATH = setOf(ALPHANUMERIC + "-._~+,:=@!$&'()*");
  private static final boolean[] NAME = setOf(ALPHANUMERIC + "-_");
  private static final boolean[] HOST = setOf(ALPHANUMERIC + "-.");
  private static final boolean[] VALUE =
      setOf(ALPHANUMERIC + " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~");

  private final byte[] bytes;
  private final @Nullable Address peer;
  private final boolean isSecure;
  private String method = "";
  private String path = "";
  private String host = "";

  /** Where each header's line starts, and then the empty line. */
  private final short[] lines = new short[MAX_HEADERS + 1];

  private int headers;

  /** The {@link #bit} of each name, since most headers that are asked for are absent. */
  private long names;

  private PlainRequest(byte[] bytes, @Nullable Address peer, boolean isSecure) {
    this.bytes = bytes;
    this.peer = peer;
    this.isSecure = isSecure;
  }

  /** Returns the request that the input starts with, if it is plain. The buffer stays as it is. */
  static @Nullable PlainRequest read(ByteBuffer input, @Nullable Address peer, boolean isSecure) {
    int length = Math.min(input.remaining(), MAX_LENGTH);
    byte[] bytes = new byte[length + 1]; // the last is 0, at which every scan stops
    input.get(input.position(), bytes, 0, length);
    PlainRequest request = new PlainRequest(bytes, peer, isSecure);
    return request.readStart() && request.readHeaders() && request.isOrdinary() ? request : null;
  }

  private boolean readStart() {
    method = bytes[0] == 'H' ? "HEAD" : "GET";
    if (!has(0, method) || !has(method.length(), " /")) {
      return false;
    }
    int start = method.length() + 1;
    int end = skip(PATH, start);
    while (!has(end, VERSION)) {
      if (!isOrdinaryStep(end)) {
        return false;
      }
      end = skip(PATH, end + 1);
    }
    path = new String(bytes, start, end - start, ISO_8859_1);
    lines[0] = (short) (end + VERSION.length());
    return true;
  }

  /** A slash may lead to no dot or slash. An escape may stand only for harmless punctuation. */
  private boolean isOrdinaryStep(int at) {
    if (bytes[at] == '/') {
      return bytes[at + 1] != '/' && bytes[at + 1] != '.';
    }
    return bytes[at] == '%'
        && isHexDigit(bytes[at + 1])
        && isHexDigit(bytes[at + 2])
        && " +,:=@^~".indexOf(16 * fromHexDigit(bytes[at + 1]) + fromHexDigit(bytes[at + 2])) >= 0;
  }

  private boolean readHeaders() {
    for (int start = lines[0]; !isLineEnd(start); start = lines[headers]) {
      int colon = skip(NAME, start);
      int end = skip(VALUE, colon);
      if (colon == start || bytes[colon] != ':' || !isLineEnd(end) || headers == MAX_HEADERS) {
        return false;
      }
      names |= bit(bytes[start], colon - start);
      lines[++headers] = (short) (end + 2);
    }
    return true;
  }

  private boolean isOrdinary() {
    host = requireNonNullElse(header("Host"), "");
    String connection = header("Connection");
    return isOrdinaryHost(host)
        && (connection == null || connection.equalsIgnoreCase("keep-alive"))
        && header("Content-Length") == null
        && header("Transfer-Encoding") == null
        && header("Upgrade") == null
        && header("Expect") == null;
  }

  /** A second Host header fails this too, by its comma. */
  private static boolean isOrdinaryHost(String host) {
    int end = 0;
    while (end < host.length() && HOST[host.charAt(end)]) {
      end++;
    }
    if (end == 0 || end == host.length()) {
      return end > 0;
    }
    int port = host.charAt(end) == ':' ? 0 : -1;
    for (int i = end + 1; i < host.length() && port >= 0 && port <= 65_535; i++) {
      char digit = host.charAt(i);
      port = digit >= '0' && digit <= '9' ? 10 * port + digit - '0' : -1;
    }
    return port > 0 && port <= 65_535;
  }

  private boolean isLineEnd(int at) {
    return bytes[at] == '\r' && bytes[at + 1] == '\n';
  }

  private boolean has(int at, String text) {
    int same = 0;
    while (same < text.length() && bytes[at + same] == text.charAt(same)) {
      same++;
    }
    return same == text.length();
  }

  private int skip(boolean[] allowed, int from) {
    int at = from;
    while (at < bytes.length && allowed[bytes[at] & 0xff]) {
      at++;
    }
    return at;
  }

  /** Returns one of 64 bits for a header's name, the same for any letter case. */
  private static long bit(int firstLetter, int length) {
    return 1L << (5 * (firstLetter | LOWER_CASE) + length);
  }

  private static boolean[] setOf(String characters) {
    boolean[] set = new boolean[256];
    characters.chars().forEach(character -> set[character] = true);
    return set;
  }

  /** Returns how many bytes it has, with its empty line. */
  int length() {
    return lines[headers] + 2;
  }

  @Override
  public String method() {
    return method;
  }

  @Override
  public String path() {
    return path;
  }

  @Override
  public String contextPath() {
    return "";
  }

  @Override
  public @Nullable String query() {
    return null;
  }

  @Override
  public @Nullable String header(String name) {
    return (names & bit(name.charAt(0), name.length())) == 0 ? null : find(name);
  }

  private @Nullable String find(String name) {
    String values = null;
    for (int i = 0; i < headers; i++) {
      int colon = lines[i] + name.length();
      if (colon < lines[i + 1] && bytes[colon] == ':' && isNamed(lines[i], name)) {
        int from = bytes[colon + 1] == ' ' ? colon + 2 : colon + 1;
        String value = new String(bytes, from, lines[i + 1] - 2 - from, ISO_8859_1).trim();
        values = values == null ? value : values + "," + value;
      }
    }
    return values;
  }

  private boolean isNamed(int line, String name) {
    int same = 0;
    while (same < name.length()
        && (bytes[line + same] | LOWER_CASE) == (name.charAt(same) | LOWER_CASE)) {
      same++;
    }
    return same == name.length();
  }

  @Override
  public String authority() {
    return host;
  }

  @Override
  public @Nullable Address peer() {
    return peer;
  }

  @Override
  public boolean isSecure() {
    return isSecure;
  }
}
