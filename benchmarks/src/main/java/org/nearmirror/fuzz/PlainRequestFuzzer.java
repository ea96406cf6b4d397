package org.nearmirror.fuzz;

import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpParser;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.http.HttpVersion;
import org.nearmirror.address.Address;
import org.nearmirror.request.ClientRequest;

/** What the standalone server's short cut takes for a request, Jetty must read as the same one. */
public final class PlainRequestFuzzer {
  private static final Method READ = method("read", ByteBuffer.class, Address.class, boolean.class);
  private static final Method LENGTH = method("length");

  private PlainRequestFuzzer() {}

  private static Method method(String name, Class<?>... parameters) {
    try {
      Method method =
          Class.forName("org.nearmirror.jetty.PlainRequest").getDeclaredMethod(name, parameters);
      method.setAccessible(true);
      return method;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(e.getMessage(), e);
    }
  }

  public static void fuzzerTestOneInput(byte[] data) throws ReflectiveOperationException {
    ByteBuffer input = ByteBuffer.wrap(data);
    if (READ.invoke(null, input, null, false) instanceof ClientRequest plain) {
      Comparison jetty = new Comparison(plain);
      check(new HttpParser(jetty).parseNext(input), "no whole request");
      check(LENGTH.invoke(plain).equals(input.position()), "another length");
    }
  }

  private static void check(boolean same, String difference) {
    if (!same) {
      throw new AssertionError("Jetty reads " + difference);
    }
  }

  private static final class Comparison implements HttpParser.RequestHandler {
    private final ClientRequest plain;
    private final Map<String, String> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    Comparison(ClientRequest plain) {
      this.plain = plain;
    }

    @Override
    public void startRequest(String method, String target, HttpVersion version) {
      check(method.equals(plain.method()) && version == HttpVersion.HTTP_1_1, method);
      check(target.equals(plain.path()) && !HttpURI.from(method, target).hasViolations(), target);
    }

    @Override
    public void parsedHeader(HttpField field) {
      headers.merge(field.getName(), field.getValue(), (first, next) -> first + "," + next);
    }

    @Override
    public boolean headerComplete() {
      // Jetty gives the values that it knows in their usual letter case.
      headers.forEach((name, value) -> check(value.equalsIgnoreCase(plain.header(name)), name));
      check(plain.authority().equalsIgnoreCase(headers.get("Host")), "another host");
      return false;
    }

    @Override
    public boolean content(ByteBuffer body) {
      throw new AssertionError("Jetty reads a body");
    }

    @Override
    public boolean contentComplete() {
      return false;
    }

    @Override
    public boolean messageComplete() {
      return true;
    }

    @Override
    public void earlyEOF() {}

    @Override
    public void badMessage(HttpException failure) {
      throw new AssertionError("Jetty refuses it", (Throwable) failure);
    }
  }
}
