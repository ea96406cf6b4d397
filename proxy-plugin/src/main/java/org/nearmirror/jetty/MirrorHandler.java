package org.nearmirror.jetty;

import java.nio.file.Path;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.util.Callback;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.decide.Director;
import org.nearmirror.origin.Download;
import org.nearmirror.serve.Outcome;

/**
 * Sends each download to the client's best mirror, by redirect or as a reverse proxy, and leaves
 * all else to the handler that it wraps, if any.
 *
 * <pre>{@code
 * MirrorHandler mirrors = new MirrorHandler(Path.of("site.conf"));
 * mirrors.setHandler(site);
 * server.setHandler(mirrors);
 * }</pre>
 *
 * <p>Starting fails for an unknown key or a bad value. A table that is missing or damaged is logged
 * and waited for.
 */
public final class MirrorHandler extends Handler.Wrapper {
  /** A connection that may have decided a request before Jetty read it. */
  interface EarlyDecider {
    /** Returns the outcome of the request that is being handled, or null if it has none. */
    @Nullable Outcome takeDecided();
  }

  private final BodyBuffers buffers = new BodyBuffers();
  private @Nullable Supplier<Director> starter;
  private volatile @Nullable Director director;

  /** For Jetty XML, with {@link #setConfig}. */
  public MirrorHandler() {}

  /** Takes the configuration file. */
  public MirrorHandler(Path config) {
    this(() -> direct(config));
  }

  MirrorHandler(Supplier<Director> starter) {
    this.starter = starter;
  }

  static Director direct(Path config) {
    return Director.start(SettingsSource.of(config.toAbsolutePath()), true);
  }

  /** Names the configuration file, before the handler starts. */
  public void setConfig(String path) {
    starter = () -> direct(Path.of(path));
  }

  @Override
  protected void doStart() throws Exception {
    if (starter == null) {
      throw new IllegalStateException(
          "MirrorHandler has no configuration; name its file with setConfig");
    }
    director = starter.get();
    super.doStart();
  }

  @Override
  protected void doStop() throws Exception {
    Director running = director;
    director = null;
    try (running) {
      super.doStop();
    }
  }

  /** Returns null unless the handler is running. */
  @Nullable Director director() {
    return director;
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws Exception {
    Director running = director;
    if (running == null) {
      return super.handle(request, response, callback);
    }
    Outcome outcome = decide(running, request);
    if (needsDisk(outcome) && !mayBlock(request)) {
      dispatch(request, response, callback, () -> carryOut(outcome, request, response, callback));
      return true;
    }
    return carryOut(outcome, request, response, callback);
  }

  private static Outcome decide(Director director, Request request) {
    Outcome decided =
        request.getConnectionMetaData().getConnection() instanceof EarlyDecider early
            ? early.takeDecided()
            : null;
    return decided != null ? decided : director.decide(new JettyRequest(request));
  }

  private static boolean needsDisk(Outcome outcome) {
    return outcome instanceof Outcome.Deferred
        || (outcome instanceof Outcome.Local local && local.file() != null);
  }

  /** Where no handler of a server blocks, Jetty may call them on the thread that selects. */
  private static boolean mayBlock(Request request) {
    Server server = request.getConnectionMetaData().getConnector().getServer();
    return server.getInvocationType() == InvocationType.BLOCKING;
  }

  private boolean carryOut(Outcome outcome, Request request, Response response, Callback callback)
      throws Exception {
    if (outcome instanceof Outcome.Redirect redirect) {
      Responses.send(redirect, response, callback);
    } else if (outcome instanceof Outcome.Deferred deferred) {
      return carryOut(deferred.decision().get(), request, response, callback);
    } else if (outcome instanceof Outcome.Waiting waiting) {
      java.util.concurrent.Callable<Boolean> goOn =
          () -> carryOut(waiting.decision().get(), request, response, callback);
      var unused = waiting.ready().thenRun(() -> dispatch(request, response, callback, goOn));
    } else if (outcome instanceof Outcome.Upload upload) {
      new RequestBody(upload, request, response, callback).run();
    } else if (outcome instanceof Outcome.Reply reply) {
      Responses.send(reply, response, callback);
    } else if (outcome instanceof Outcome.Proxy proxy) {
      Consumer<Outcome.Local> fallback =
          local ->
              dispatch(
                  request, response, callback, () -> serve(local, request, response, callback));
      new ProxyDownload(proxy.failover(), request, response, callback, buffers, fallback).start();
    } else {
      return serve((Outcome.Local) outcome, request, response, callback);
    }
    return true;
  }

  private boolean serve(Outcome.Local local, Request request, Response response, Callback callback)
      throws Exception {
    Responses.add(response, local.headers());
    Callback ending = Responses.withLastWrite(response, callback);
    if (super.handle(request, response, ending)) {
      return true;
    }
    if (local.file() != null) {
      Responses.send(
          Download.open(local.file(), new JettyRequest(request)), request, response, ending);
    } else if (local.otherwise() != null) {
      Responses.send(local.otherwise(), response, callback);
    } else {
      return false;
    }
    return true;
  }

  /** Goes on in a thread that may block. It is then too late to decline the request. */
  private static void dispatch(
      Request request,
      Response response,
      Callback callback,
      java.util.concurrent.Callable<Boolean> handling) {
    Runnable task =
        () -> {
          try {
            if (!handling.call()) {
              Response.writeError(request, response, callback, 404);
            }
          } catch (Exception e) {
            callback.failed(e);
          }
        };
    try {
      request.getContext().execute(task);
    } catch (RejectedExecutionException e) {
      callback.failed(e);
    }
  }
}
