package org.nearmirror.jetty;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.http2.ErrorCode;
import org.eclipse.jetty.http2.HTTP2Stream;
import org.eclipse.jetty.http2.api.Stream;
import org.eclipse.jetty.http2.api.server.ServerSessionListener;
import org.eclipse.jetty.http2.frames.HeadersFrame;
import org.eclipse.jetty.http2.frames.ResetFrame;
import org.eclipse.jetty.http2.server.HTTP2ServerConnectionFactory;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.util.Callback;

/**
 * HTTP/2 whose open requests cannot fill the heap. Each may hold a buffer, and a file or a
 * connection to a mirror, and Jetty limits them only for each connection. Once the server has too
 * many, a connection gets one at a time, as with HTTP/1.1.
 */
final class BoundedHttp2 extends HTTP2ServerConnectionFactory {
  private static final int MAX_FOR_EACH_CONNECTION = 100;

  /** A stalled download holds up to a quarter of this. */
  private static final int HEAP_FOR_EACH = 512 << 10;

  private final long maxOpen = Math.min(4096, Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH);
  private final Set<Stream> open = ConcurrentHashMap.newKeySet();

  BoundedHttp2(HttpConfiguration http) {
    super(http);
    setMaxConcurrentStreams(MAX_FOR_EACH_CONNECTION);
  }

  @Override
  protected ServerSessionListener newSessionListener(Connector connector, EndPoint endPoint) {
    return new HTTPServerSessionListener(endPoint) {
      @Override
      public Stream.Listener onNewStream(Stream stream, HeadersFrame frame) {
        HTTP2Stream own = (HTTP2Stream) stream;
        if (open.size() >= maxOpen && own.getSession().getStreamCount() > 1) {
          // This code tells the client that it may safely ask again (RFC 9113, section 8.7).
          stream.reset(
              new ResetFrame(stream.getId(), ErrorCode.REFUSED_STREAM_ERROR.code), Callback.NOOP);
          return Stream.Listener.AUTO_DISCARD;
        }
        open.add(stream);
        own.setListener(this); // Jetty does so only afterwards, when a quick answer has closed it
        return super.onNewStream(stream, frame);
      }

      @Override
      public void onClosed(Stream stream) {
        open.remove(stream);
      }
    };
  }
}
