package org.nearmirror.jetty;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeoutException;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.io.ssl.SslConnection;
import org.eclipse.jetty.server.ConnectionMetaData;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.util.BufferUtil;

/** A connection that tells a slow download, which may go on, from a slow request, which may not. */
final class ClientSocket extends SocketChannelEndPoint {
  /*
   * Jetty's idle timeout errs both ways. A byte now and then keeps an unfinished request alive for
   * ever; so a request has one timeout in all, from its first byte. And Linux calls a socket
   * writable only when a third of its buffer is free, which for a slow reader of 4 MB takes minutes;
   * so before a download is called idle, we try whether the kernel takes more.
   *
   * While the server drains, Jetty shortens the timeout to be rid of unused connections. Downloads
   * keep the whole of it.
   */
  private final Executor executor;
  private final ManagedSelector selector;
  private final long patience;
  private volatile long movedAt = System.nanoTime();
  private volatile boolean unanswered;
  private long unansweredSince;

  ClientSocket(
      SocketChannel channel, ManagedSelector selector, SelectionKey key, Connector connector) {
    super(channel, selector, key, connector.getScheduler());
    this.selector = selector;
    executor = connector.getExecutor();
    patience = Duration.ofMillis(connector.getIdleTimeout()).toNanos();
    setIdleTimeout(connector.getIdleTimeout());
  }

  /** Returns the one that carries this end point, which may be that of TLS. */
  static ClientSocket under(EndPoint endPoint) {
    return endPoint instanceof EndPoint.Wrapper wrapper
        ? under(wrapper.unwrap())
        : (ClientSocket) endPoint;
  }

  /** Runs a task that never blocks once the other sockets that are ready have had their turn. */
  void afterTheOthers(Runnable task) {
    selector.submit(selected -> task.run());
  }

  @Override
  public int fill(ByteBuffer buffer) throws IOException {
    int filled = super.fill(buffer);
    if (filled > 0) {
      long now = System.nanoTime();
      movedAt = now;
      if (!unanswered) {
        unanswered = true;
        unansweredSince = now;
      } else if (now - unansweredSince > patience && !isHttp2InUse()) {
        close();
        throw new IOException("the request came too slowly");
      }
    }
    return filled;
  }

  @Override
  public boolean flush(ByteBuffer... buffers) throws IOException {
    long before = BufferUtil.remaining(buffers);
    boolean flushed = super.flush(buffers);
    if (BufferUtil.remaining(buffers) < before) {
      movedAt = System.nanoTime();
      unanswered = false;
    }
    return flushed;
  }

  @Override
  protected void onIdleExpired(TimeoutException timeout) {
    Connection http = http();
    if (!getWriteFlusher().isPending() && http.getMessagesIn() <= http.getMessagesOut()) {
      super.onIdleExpired(timeout);
      return;
    }
    // On another thread, since a write that completes goes on to read the disk.
    executor.execute(
        () -> {
          getWriteFlusher().completeWrite();
          if (System.nanoTime() - movedAt >= patience) {
            super.onIdleExpired(timeout);
          }
        });
  }

  /** Such a client acknowledges what it reads, and expects no answer to that. */
  private boolean isHttp2InUse() {
    return http() instanceof ConnectionMetaData protocol
        && protocol.getHttpVersion() == HttpVersion.HTTP_2
        && http().getMessagesIn() > 0;
  }

  private Connection http() {
    return getConnection() instanceof SslConnection tls
        ? tls.getSslEndPoint().getConnection()
        : getConnection();
  }
}
