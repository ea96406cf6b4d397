package org.nearmirror.jetty;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.HexFormat;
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
  private static final String VERSION = " HTTP/1.1\r\n";
  private static final String ALPHANUMERIC =
      "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  private static final boolean[] PATH = setOf(ALPHANUMERIC + "-._~/+,:=@!$&'()*%");
  private static final boolean[] NAME = setOf(ALPHANUMERIC + "-_");
  private static final boolean[] HOST = setOf(ALPHANUMERIC + "-.");
  private static final boolean[] VALUE =
      setOf(ALPHANUMERIC + " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~");

  private final String text;
  private final @Nullable Address peer;
  private final boolean isSecure;
  private String method = "";
  private String path = "";
  private String host = "";

  /** Where each header's line starts, and then the empty line. */
  private final short[] lines = new short[MAX_HEADERS + 1];

  private int headers;

  /** A bit for the length of each name, since most headers that are asked for are absent. */
  private long nameLengths;

  private PlainRequest(String text, @Nullable Address peer, boolean isSecure) {
    this.text = text;
    this.peer = peer;
    this.isSecure = isSecure;
  }

  /** Returns the request that the bytes start with, if it is plain. The buffer stays as it is. */
  static @Nullable PlainRequest read(ByteBuffer input, @Nullable Address peer, boolean isSecure) {
    byte[] bytes = new byte[Math.min(input.remaining(), MAX_LENGTH)];
    input.get(input.position(), bytes);
    PlainRequest request = new PlainRequest(new String(bytes, ISO_8859_1), peer, isSecure);
    return request.readStart() && request.readHeaders() && request.isOrdinary() ? request : null;
  }

  private boolean readStart() {
    method = text.startsWith("GET /") ? "GET" : text.startsWith("HEAD /") ? "HEAD" : "";
    if (method.isEmpty()) {
      return false;
    }
    int end = skip(PATH, text, method.length() + 1);
    path = text.substring(method.length() + 1, end);
    lines[0] = (short) (end + VERSION.length());
    return text.startsWith(VERSION, end);
  }

  private boolean readHeaders() {
    for (int start = lines[0]; !isLineEnd(start); start = lines[headers]) {
      int colon = skip(NAME, text, start);
      int end = skip(VALUE, text, colon);
      if (colon == start
          || !isLineEnd(end)
          || text.charAt(colon) != ':'
          || headers == MAX_HEADERS) {
        return false;
      }
      nameLengths |= 1L << (colon - start);
      lines[++headers] = (short) (end + 2);
    }
    return true;
  }

  private boolean isLineEnd(int at) {
    return at + 1 < text.length() && text.charAt(at) == '\r' && text.charAt(at + 1) == '\n';
  }

  private boolean isOrdinary() {
    String named = header("Host");
    host = named == null ? "" : named;
    String connection = header("Connection");
    return isOrdinaryHost(host)
        && isOrdinaryPath(path)
        && (connection == null || connection.equalsIgnoreCase("keep-alive"))
        && header("Content-Length") == null
        && header("Transfer-Encoding") == null
        && header("Upgrade") == null
        && header("Expect") == null;
  }

  /** A second Host header fails this too, by its comma. */
  private static boolean isOrdinaryHost(String host) {
    int end = skip(HOST, host, 0);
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

  /** Escapes may stand for a space or for punctuation such as "+", but for no part of a path. */
  private static boolean isOrdinaryPath(String path) {
    for (int at = path.indexOf('%'); at >= 0; at = path.indexOf('%', at + 1)) {
      if (at + 2 >= path.length()
          || !HexFormat.isHexDigit(path.charAt(at + 1))
          || !HexFormat.isHexDigit(path.charAt(at + 2))
          || " +,:=@^~".indexOf(HexFormat.fromHexDigits(path, at + 1, at + 3)) < 0) {
        return false;
      }
    }
    return !path.contains("/.") && !path.contains("//");
  }

  private static int skip(boolean[] allowed, String text, int from) {
    int at = from;
    while (at < text.length() && allowed[text.charAt(at) & 0xff]) {
      at++;
    }
    return at;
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
    return (nameLengths & 1L << name.length()) == 0 ? null : find(name);
  }

  private @Nullable String find(String name) {
    String values = null;
    for (int i = 0; i < headers; i++) {
      int colon = lines[i] + name.length();
      if (colon < lines[i + 1]
          && text.charAt(colon) == ':'
          && text.regionMatches(true, lines[i], name, 0, name.length())) {
        int from = text.charAt(colon + 1) == ' ' ? colon + 2 : colon + 1;
        String value = text.substring(from, lines[i + 1] - 2).trim();
        values = values == null ? value : values + "," + value;
      }
    }
    return values;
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
