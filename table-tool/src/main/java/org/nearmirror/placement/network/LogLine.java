package org.nearmirror.placement.network;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.address.PrivateNetworks;

/**
 * The fields of one line of an access log, counted from 0. Spaces separate them, but not within
 * quotes or the time's brackets, nor after the comma of an X-Forwarded-For list. One instance reads
 * line after line.
 */
final class LogLine {
  private static final int MAX_SIZE_DIGITS = 15;

  /** How far the X-Forwarded-For of nginx's usual "main" format stands behind the time. */
  private static final int FORWARDED_AFTER_TIME = 6;

  /** Where each field starts and ends. */
  private final IntArrayList bounds = new IntArrayList();

  private String line = "";
  private int time;
  private long bytes;

  /** Takes a line that has no space at either end, and returns what is wrong with it, or null. */
  @Nullable String read(String text) {
    line = text;
    bounds.clear();
    int timeEnd = line.indexOf("] \"");
    int timeStart = line.lastIndexOf('[', timeEnd);
    if (timeStart < 2 || line.charAt(timeStart - 1) != ' ') {
      return "not in Common or Combined format";
    }
    split(0, timeStart - 1);
    time = size();
    add(timeStart, timeEnd + 1);
    boolean isWhole = split(timeEnd + 2, line.length());
    if (size() < time + 4 || end(time + 2) - start(time + 2) != 3 || digits(time + 2) < 0) {
      return "not in Common or Combined format";
    }
    bytes = isBlank(time + 3) ? 0 : digits(time + 3);
    if (bytes < 0) {
      return "the size is not a number";
    }
    return isWhole ? null : "the line is cut off inside quotes";
  }

  int size() {
    return bounds.size() / 2;
  }

  long bytes() {
    return bytes;
  }

  /** Returns a field; empty if the line has none such. */
  String text(int field) {
    return field >= 0 && field < size() ? line.substring(start(field), end(field)) : "";
  }

  /** Returns the field of the client in the layouts that web servers come with. */
  int usualClientField() {
    // Apache's vhost_combined has a host before Common's three fields. lighttpd has one in the
    // second of the three.
    int peer = !isBlank(1) && (time > 3 || address(0) == null) && address(1) != null ? 1 : 0;
    int forwarded = time + FORWARDED_AFTER_TIME;
    if (forwarded >= size() || line.charAt(start(forwarded)) != '"') {
      return peer;
    }
    Address client = address(forwarded);
    // With a port it is nginx's upstream; an internal address may be all that a campus proxy tells.
    if (client == null || text(forwarded).matches("(?s).*(\\.\\d++|]):\\d.*")) {
      return peer;
    }
    Address other = address(peer);
    return PrivateNetworks.contain(client) && other != null && !PrivateNetworks.contain(other)
        ? peer
        : forwarded;
  }

  boolean isBehindTheRequest(int field) {
    return field > time;
  }

  /** Returns a field's address. Of a list it is the first public one, or else the first. */
  @Nullable Address address(int field) {
    String text = text(field);
    Address first = null;
    for (int from = text.indexOf('=') + 1, to; from < text.length(); from = to + 1) {
      to = text.indexOf(',', from) < 0 ? text.length() : text.indexOf(',', from);
      Address address =
          Address.tryParseEndpoint(text.substring(from, to).replace('"', ' ').strip());
      if (address == null) {
        continue;
      }
      address = address.unwrapped();
      boolean isAlone = first == null && to == text.length();
      if (isAlone || !PrivateNetworks.contain(address)) {
        return address;
      }
      first = first == null ? address : first;
    }
    return first;
  }

  /** Returns false if a quote stays open. */
  private boolean split(int from, int to) {
    int start = from;
    for (int i = from; i < to; i++) {
      char c = line.charAt(i);
      // A user's name, before the time, may hold a bare quote.
      if (c == '"' && (from > 0 || i == start)) {
        int closing = closingQuote(i + 1);
        if (closing < 0 && from > 0) {
          return false;
        }
        i = closing >= 0 && closing < to ? closing : i;
      } else if (c == ' ' && line.charAt(i - 1) != ',') {
        add(start, i);
        start = i + 1;
      }
    }
    add(start, to);
    return true;
  }

  private void add(int start, int end) {
    if (start < end) {
      bounds.add(start);
      bounds.add(end);
    }
  }

  private int start(int field) {
    return bounds.getInt(2 * field);
  }

  private int end(int field) {
    return bounds.getInt(2 * field + 1);
  }

  private boolean isBlank(int field) {
    return end(field) == start(field) + 1 && line.charAt(start(field)) == '-';
  }

  /** Returns the first quote that no backslash escapes, or -1. */
  private int closingQuote(int from) {
    for (int quote = line.indexOf('"', from); quote >= 0; quote = line.indexOf('"', quote + 1)) {
      int backslashes = 0;
      while (line.charAt(quote - 1 - backslashes) == '\\') {
        backslashes++;
      }
      if (backslashes % 2 == 0) {
        return quote;
      }
    }
    return -1;
  }

  /** Returns a field as a whole number, or -1. */
  private long digits(int field) {
    long value = end(field) - start(field) <= MAX_SIZE_DIGITS ? 0 : -1;
    for (int i = start(field); i < end(field) && value >= 0; i++) {
      char c = line.charAt(i);
      value = c >= '0' && c <= '9' ? 10 * value + (c - '0') : -1;
    }
    return value;
  }
}
