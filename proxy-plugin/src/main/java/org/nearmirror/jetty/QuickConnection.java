package org.nearmirror.jetty;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Function;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.RetainableByteBuffer;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.internal.HttpConnection;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.request.ClientRequest;
import org.nearmirror.serve.Outcome;

/** The standalone server's HTTP/1.1 connection, which takes a short cut for plain redirects. */
final class QuickConnection extends HttpConnection implements MirrorHandler.EarlyDecider {
  /*
   * Jetty's parser, request objects and generator cost more than all the rest of a redirect. So
   * between two requests, when Jetty holds no bytes, we read first. A PlainRequest whose outcome is
   * a redirect is answered here. At the first request that is anything else, Jetty gets the unread
   * bytes and goes on as if it had read them itself, until it has no more. An outcome that was
   * decided here goes with them, since deciding twice would count a download twice.
   *
   * Answers are written once the selector has served every ready socket. Writes in a row find the
   * kernel's code in the cache, and wake a proxy in front once instead of each time.
   *
   * HttpConnection is internal to Jetty, whose version the server's jar fixes. MirrorHandler in
   * somebody else's Jetty never meets this class. QuickConnectionIT compares the two ways.
   */

  /** An outcome for the connection's request of that number, should Jetty accept it. */
  private record Decided(long number, Outcome outcome) {}

  private final Function<ClientRequest, @Nullable Outcome> decider;
  private final @Nullable Address peer;
  private final RedirectBytes redirects = new RedirectBytes();
  private final ClientSocket socket;
  private final Callback whenReadable;
  private volatile @Nullable Decided decided;

  private QuickConnection(
      HttpConfiguration configuration,
      Connector connector,
      EndPoint endPoint,
      Function<ClientRequest, @Nullable Outcome> decider) {
    super(configuration, connector, endPoint);
    this.decider = decider;
    socket = ClientSocket.under(endPoint);
    peer = JettyRequest.peer(this);
    whenReadable =
        Callback.from(
            getServer().getInvocationType(), this::onFillable, this::onFillInterestedFailed);
  }

  /** Takes what decides a request without waiting, or gives null to leave it to the handlers. */
  static HttpConnectionFactory factory(
      HttpConfiguration http, Function<ClientRequest, @Nullable Outcome> decider) {
    return new HttpConnectionFactory(http) {
      @Override
      public Connection newConnection(Connector connector, EndPoint endPoint) {
        return configure(
            new QuickConnection(http, connector, endPoint, decider), connector, endPoint);
      }
    };
  }

  @Override
  public @Nullable Outcome takeDecided() {
    Decided last = decided;
    decided = null;
    return last != null && last.number() == getMessagesIn() ? last.outcome() : null;
  }

  @Override
  public void onFillable() {
    if (!isRequestBufferEmpty() || !getParser().isStart() || getConnector().isShutdown()) {
      super.onFillable();
      return;
    }
    RetainableByteBuffer input =
        getConnector().getByteBufferPool().acquire(getInputBufferSize(), true);
    try {
      boolean hasEnded = getEndPoint().fill(input.getByteBuffer()) < 0;
      ByteBuffer output = answer(input.getByteBuffer());
      boolean isJettysTurn = hasEnded || input.hasRemaining();
      if (input.hasRemaining()) {
        onUpgradeTo(input.getByteBuffer());
      }
      socket.afterTheOthers(() -> send(output, isJettysTurn));
    } catch (IOException | RuntimeException e) {
      getEndPoint().close(e);
    } finally {
      input.release();
    }
  }

  private void send(ByteBuffer output, boolean isJettysTurn) {
    try {
      if (!output.hasRemaining() || getEndPoint().flush(output)) {
        goOn(isJettysTurn);
      } else {
        getEndPoint().write(Callback.from(() -> goOn(isJettysTurn), getEndPoint()::close), output);
      }
    } catch (IOException | RuntimeException e) {
      getEndPoint().close(e);
    }
  }

  /**
   * Where Jetty refuses bytes that it did not just read, it reads on while the refusal is being
   * written, and more input would close the connection before that is out.
   */
  @Override
  public void fillInterested(Callback callback) {
    if (!getParser().isTerminated() || getHttpChannel().getRequest() == null) {
      super.fillInterested(callback);
    }
  }

  private void goOn(boolean isJettysTurn) {
    if (isJettysTurn) {
      super.onFillable();
    } else {
      fillInterested(whenReadable);
    }
  }

  /** Returns the redirects for the requests that the input starts with, and consumes those. */
  private ByteBuffer answer(ByteBuffer input) {
    while (input.hasRemaining()) {
      PlainRequest request = PlainRequest.read(input, peer, isSecure());
      if (request == null || !(decide(request) instanceof Outcome.Redirect redirect)) {
        break;
      }
      redirects.add(redirect, getServer().getDateField().getValue());
      input.position(input.position() + request.length());
    }
    return redirects.take();
  }

  private @Nullable Outcome decide(PlainRequest request) {
    Outcome outcome;
    try {
      outcome = decider.apply(request);
    } catch (RuntimeException fault) {
      return null; // the handler meets it again, and Jetty logs it and answers 500
    }
    if (outcome != null && !(outcome instanceof Outcome.Redirect)) {
      decided = new Decided(getMessagesIn() + 1, outcome);
    }
    return outcome;
  }
}
