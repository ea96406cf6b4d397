package org.nearmirror.filter;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.nearmirror.origin.Download;

/** Sends a file a buffer at a time, holding no worker while the client is slow, and closes it. */
final class FileSender extends Ending implements WriteListener {
  private static final String SENDFILE = "org.apache.tomcat.sendfile.";

  private final Download download;
  private final ServletOutputStream out;
  private final ByteBuffer buffer;
  private long sent;

  private FileSender(Download download, ServletOutputStream out, AsyncContext async) {
    super(async);
    this.download = download;
    this.out = out;
    buffer = download.newBuffer();
  }

  /**
   * Returns the container's own stream, since few wrappers allow for non-blocking I/O. Returns null
   * if an earlier filter keeps or changes the body, which shows when the headers are sent.
   */
  static @Nullable ServletOutputStream directStream(Download download, HttpServletResponse response)
      throws IOException {
    HttpServletResponse own = response;
    while (own instanceof HttpServletResponseWrapper wrapper) {
      own = (HttpServletResponse) wrapper.getResponse();
    }
    if (response instanceof ServletResponseWrapper) {
      response.flushBuffer();
      if (!own.isCommitted()
          || !Long.toString(download.length()).equals(own.getHeader("Content-Length"))) {
        return null;
      }
    }
    return own.getOutputStream();
  }

  /** Starts to send the body, and completes the request at its end. */
  static void start(Download download, ServletOutputStream out, AsyncContext async) {
    FileSender sender = new FileSender(download, out, async);
    async.addListener(sender);
    out.setWriteListener(sender);
  }

  /**
   * Has Tomcat send the body, which needs no asynchronous request. It opens the file anew, so this
   * is second best. Returns false where it cannot.
   */
  static boolean leaveToTomcat(
      Download download, HttpServletRequest request, HttpServletResponse response) {
    File file = download.path().toFile();
    if (!Boolean.TRUE.equals(request.getAttribute(SENDFILE + "support"))
        || request.getDispatcherType() != DispatcherType.REQUEST
        || response instanceof ServletResponseWrapper
        || !file.isFile()) {
      return false;
    }
    request.setAttribute(SENDFILE + "filename", file.getPath());
    request.setAttribute(SENDFILE + "start", download.offset());
    request.setAttribute(SENDFILE + "end", download.offset() + download.length());
    return true;
  }

  @Override
  public void onWritePossible() throws IOException {
    while (out.isReady()) {
      if (sent == download.length()) {
        complete();
        return;
      }
      int length = download.read(buffer, sent);
      sent += length;
      out.write(buffer.array(), buffer.arrayOffset(), length);
    }
  }

  @Override
  void release() {
    try {
      download.close();
    } catch (IOException expected) {
      // It was only read.
    }
  }
}
