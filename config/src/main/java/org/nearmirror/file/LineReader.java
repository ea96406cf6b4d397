package org.nearmirror.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads text line by line: UTF-8 or UTF-16, with or without a byte-order mark, ended by LF, CRLF or
 * CR. XML may declare a code page. Bytes that are not valid become U+FFFD, so that a stray encoding
 * costs only its own field.
 */
public final class LineReader implements AutoCloseable {
  /** The longest line, in characters. */
  public static final int MAX_LINE = 1 << 20;

  private static final int SNIFFED = 64;
  private static final Pattern XML_CODE_PAGE =
      Pattern.compile("(?i)<\\?xml [^>]*encoding=[\"']((?:ISO-8859|windows)-\\d+)[\"']");

  private final String source;
  private final Reader reader;
  private final char[] buffer = new char[1 << 16];
  private final boolean carriageReturnEndsLine;
  private int position;
  private int limit;
  private long lineNumber;

  /** Reads from a stream, which it closes in the end; {@code source} names it in messages. */
  public LineReader(Object source, InputStream in) {
    this.source = source.toString();
    try {
      BufferedInputStream buffered = new BufferedInputStream(in);
      reader = new InputStreamReader(buffered, sniff(buffered));
      for (int read;
          limit < buffer.length
              && (read = reader.read(buffer, limit, buffer.length - limit)) > 0; ) {
        limit += read;
      }
    } catch (IOException e) {
      throw InputException.unreadable(source, e);
    }
    position = limit > 0 && buffer[0] == '\uFEFF' ? 1 : 0;
    // Registry dumps hold stray CRs inside lines, so CR counts only in a file that has no LF.
    carriageReturnEndsLine = new String(buffer, 0, limit).stripTrailing().indexOf('\n') < 0;
  }

  public static LineReader open(Path file) {
    try {
      return new LineReader(file, Files.newInputStream(file));
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    }
  }

  public static LineReader of(Object source, String text) {
    return new LineReader(source, new ByteArrayInputStream(text.getBytes(UTF_8)));
  }

  private static Charset sniff(BufferedInputStream in) throws IOException {
    in.mark(SNIFFED);
    byte[] head = in.readNBytes(SNIFFED);
    in.reset();
    if (head.length < 2) {
      return UTF_8;
    }
    Matcher declared = XML_CODE_PAGE.matcher(new String(head, ISO_8859_1));
    if (declared.lookingAt() && Charset.isSupported(declared.group(1))) {
      return Charset.forName(declared.group(1));
    }
    int[] zeros = new int[2];
    for (int i = 0; i < head.length; i++) {
      zeros[i % 2] += head[i] == 0 ? 1 : 0;
    }
    if ((head[0] == -1 && head[1] == -2) || (zeros[0] == 0 && zeros[1] > head.length / 4)) {
      return UTF_16LE;
    }
    return (head[0] == -2 && head[1] == -1) || (zeros[1] == 0 && zeros[0] > head.length / 4)
        ? UTF_16BE
        : UTF_8;
  }

  /** Returns the next line without its ending, or null at the end. */
  public @Nullable String next() {
    StringBuilder carried = null;
    while (position < limit || fill()) {
      int start = position;
      int end = start;
      while (end < limit
          && buffer[end] != '\n'
          && !(carriageReturnEndsLine && buffer[end] == '\r')) {
        end++;
      }
      position = Math.min(end + 1, limit);
      if (end < limit && carried == null) {
        return finish(new String(buffer, start, end - start));
      }
      carried = carried == null ? new StringBuilder() : carried;
      carried.append(buffer, start, end - start);
      if (carried.length() > MAX_LINE) {
        throw new InputException(
            source,
            lineNumber + 1,
            "the line is longer than "
                + MAX_LINE
                + " characters; check that this is the right file");
      }
      if (end < limit) {
        break;
      }
    }
    return carried == null ? null : finish(carried.toString());
  }

  /**
   * Returns all remaining lines, each ended by LF, and refuses more than {@code max} characters.
   */
  public String rest(int max) {
    StringBuilder text = new StringBuilder();
    for (String line; (line = next()) != null; ) {
      if (text.append(line).append('\n').length() > max) {
        throw error(
            "the file is longer than " + max + " characters; check that this is the right file");
      }
    }
    return text.toString();
  }

  private String finish(String line) {
    lineNumber++;
    int end = line.length();
    while (end > 0 && line.charAt(end - 1) == '\r') {
      end--;
    }
    // A mark in mid-file is left by joining two files.
    return line.substring(end > 0 && line.charAt(0) == '\uFEFF' ? 1 : 0, end);
  }

  private boolean fill() {
    try {
      position = 0;
      limit = Math.max(0, reader.read(buffer));
      return limit > 0;
    } catch (IOException e) {
      throw InputException.unreadable(source, e);
    }
  }

  public String source() {
    return source;
  }

  /** Returns the number of the line last read, counted from 1. */
  public long lineNumber() {
    return lineNumber;
  }

  /** Returns an error about the line last read. */
  public InputException error(String message) {
    return new InputException(source, lineNumber, message);
  }

  @Override
  public void close() {
    try {
      reader.close();
    } catch (IOException e) {
      throw InputException.unreadable(source, e);
    }
  }
}
