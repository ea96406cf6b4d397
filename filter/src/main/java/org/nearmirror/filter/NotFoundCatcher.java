package org.nearmirror.filter;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.nearmirror.request.Header;

/**
 * Holds back the {@code sendError(404)} of a site that does not have the origin's files in its own
 * tree. A site that only sets that status keeps its answer, which may be meant to hide the file.
 */
final class NotFoundCatcher extends HttpServletResponseWrapper {
  /** Answers in the site's place. */
  interface Substitute {
    void answer() throws IOException;
  }

  private List<Header> before = List.of();
  private volatile boolean catching;
  private volatile boolean caught;
  private volatile @Nullable Substitute atOnce;

  NotFoundCatcher(HttpServletResponse response) {
    super(response);
  }

  /**
   * Begins, just before the site is asked.
   *
   * @param atOnce for a site that does not return to the filter; else null, and call {@link #end}
   */
  void begin(@Nullable Substitute atOnce) {
    before = headers();
    this.atOnce = atOnce;
    catching = true;
  }

  /** Returns whether there was a 404. The response is then as it was at the beginning. */
  boolean end() {
    catching = false;
    if (caught) {
      reset(); // of all that the site wrote or set before it gave up
      List<Header> kept = headers();
      before.stream()
          .filter(header -> !kept.contains(header))
          .forEach(header -> addHeader(header.name(), header.value()));
    }
    return caught;
  }

  private List<Header> headers() {
    return getHeaderNames().stream()
        .distinct()
        .flatMap(name -> getHeaders(name).stream().map(value -> new Header(name, value)))
        .toList();
  }

  @Override
  public void sendError(int status) throws IOException {
    if (!catches(status)) {
      super.sendError(status);
    }
  }

  @Override
  public void sendError(int status, String message) throws IOException {
    if (!catches(status)) {
      super.sendError(status, message);
    }
  }

  @Override
  public boolean isCommitted() {
    return caught || super.isCommitted();
  }

  @Override
  public void flushBuffer() throws IOException {
    if (!caught) {
      super.flushBuffer();
    }
  }

  @Override
  public PrintWriter getWriter() throws IOException {
    return caught ? new PrintWriter(Writer.nullWriter()) : super.getWriter();
  }

  @Override
  public ServletOutputStream getOutputStream() throws IOException {
    return caught ? new Nowhere() : super.getOutputStream();
  }

  private boolean catches(int status) throws IOException {
    if (caught) {
      return true; // the site has answered already
    }
    caught = catching && status == SC_NOT_FOUND && !isCommitted();
    Substitute substitute = atOnce;
    if (substitute != null && caught && end()) {
      substitute.answer();
    }
    return caught;
  }

  private static final class Nowhere extends ServletOutputStream {
    @Override
    public void write(int octet) {}

    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public void setWriteListener(WriteListener listener) {}
  }
}
