package org.nearmirror.filter;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.ServletResponseWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.nearmirror.serve.Outcome.Reply;
import org.nearmirror.serve.Outcome.Upload;

/** Reads an upload and answers it, holding no worker while the client is slow. */
final class BodyReader extends Ending implements ReadListener {
  private static final long TIMEOUT_MILLIS = 30_000;
  private static final Reply TOO_SLOW = Reply.error(408, "The body did not arrive in time.");

  private final Upload upload;
  private final ServletInputStream in;
  private final HttpServletResponse response;
  private final ByteArrayOutputStream body = new ByteArrayOutputStream();
  private boolean isAnswered;

  private BodyReader(
      Upload upload, ServletInputStream in, HttpServletResponse response, AsyncContext async) {
    super(async);
    this.upload = upload;
    this.in = in;
    this.response = response;
  }

  static void read(Upload upload, HttpServletRequest request, HttpServletResponse response)
      throws IOException {
    ServletInputStream in = request.getInputStream();
    // Few wrappers allow for non-blocking I/O, and one that keeps the reply would never send it.
    if (!request.isAsyncSupported()
        || request instanceof ServletRequestWrapper
        || response instanceof ServletResponseWrapper) {
      Replies.send(reply(upload, in.readNBytes(upload.maxBytes() + 1)), response);
      return;
    }
    AsyncContext async = request.startAsync(request, response);
    async.setTimeout(TIMEOUT_MILLIS);
    BodyReader reader = new BodyReader(upload, in, response, async);
    async.addListener(reader);
    in.setReadListener(reader);
  }

  private static Reply reply(Upload upload, byte[] body) {
    return body.length > upload.maxBytes() ? Upload.TOO_LONG : upload.answer().apply(body);
  }

  @Override
  public void onDataAvailable() throws IOException {
    byte[] buffer = new byte[1024];
    for (int length; !isAnswered && in.isReady() && (length = in.read(buffer)) >= 0; ) {
      body.write(buffer, 0, length);
      if (body.size() > upload.maxBytes()) {
        answer(Upload.TOO_LONG);
      }
    }
  }

  @Override
  public void onAllDataRead() throws IOException {
    answer(reply(upload, body.toByteArray()));
  }

  @Override
  public void onTimeout(AsyncEvent event) throws IOException {
    answer(TOO_SLOW);
  }

  @Override
  public void onError(Throwable cause) {
    if (!isAnswered) {
      response.setStatus(HttpServletResponse.SC_BAD_REQUEST);
    }
    complete();
  }

  private void answer(Reply reply) throws IOException {
    if (!isAnswered) {
      isAnswered = true;
      Replies.send(reply, response);
      complete();
    }
  }
}
