package org.nearmirror.filter;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.nearmirror.decide.Director;
import org.nearmirror.origin.Download;
import org.nearmirror.origin.OriginFile;
import org.nearmirror.serve.Outcome;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * Carries out core's outcome for one servlet request.
 *
 * <p>Two habits of containers shape it. Their servlets for static files hold a worker for the whole
 * download unless they get the first dispatch, with nothing wrapped. And the rest of the filter
 * chain is gone once the filter has returned: a later dispatch skips the site's filters, which may
 * be what guards the file.
 */
final class ServletExchange {
  private static final Logger LOG = LoggerFactory.getLogger(ServletExchange.class);

  /** A smaller one soon fits into the socket's buffers. */
  private static final long LARGE_FILE = 256 << 10;

  private final HttpServletRequest request;
  private final HttpServletResponse response;
  private final WebApplication application;
  private final FilterRequest asked;

  /** Whether the filter sends in the place of the container's servlet for static files. */
  private boolean standsIn;

  ServletExchange(
      HttpServletRequest request, HttpServletResponse response, WebApplication application) {
    this.request = request;
    this.response = response;
    this.application = application;
    asked = new FilterRequest(request);
  }

  void run(Director director, FilterChain site) throws IOException, ServletException {
    carryOut(director.decide(asked), site);
  }

  private void carryOut(Outcome outcome, FilterChain site) throws IOException, ServletException {
    if (outcome instanceof Outcome.Deferred deferred) {
      carryOut(deferred.decision().get(), site);
    } else if (outcome instanceof Outcome.Waiting waiting) {
      if (!waiting.ready().isDone()
          && request.isAsyncSupported()
          && !application.hasOtherFilters()) {
        suspend(waiting);
      } else {
        application.awaitIfWorkersAreLeft(waiting.ready());
        carryOut(waiting.decision().get(), site);
      }
    } else if (outcome instanceof Outcome.Upload upload) {
      BodyReader.read(upload, request, response);
    } else if (outcome instanceof Outcome.Local local) {
      serve(local, site);
    } else {
      answer(outcome);
    }
  }

  private void answer(Outcome outcome) throws IOException {
    if (outcome instanceof Outcome.Redirect redirect) {
      Replies.send(redirect, response);
    } else {
      Replies.send((Outcome.Reply) outcome, response);
    }
  }

  private void serve(Outcome.Local local, FilterChain site) throws IOException, ServletException {
    Replies.add(local.headers(), response);
    OriginFile file = local.file();
    Outcome.Reply otherwise = local.otherwise();
    // A site's own error page is better than ours.
    boolean hasReply = otherwise != null && otherwise.status() < 400;
    long ownSize = file == null ? -1 : application.sizeOfOwnFile(request);
    boolean wasAsyncSupported = request.isAsyncSupported();
    if (file != null && ownSize == file.size() && betterSentHere(ownSize)) {
      standsIn = true;
      send(file, true);
      return;
    }
    if (file == null ? !hasReply : ownSize >= 0) {
      site.doFilter(request, response);
      return;
    }
    NotFoundCatcher catcher = new NotFoundCatcher(response);
    catcher.begin(null);
    site.doFilter(request, catcher);
    if (!catcher.end()) {
      return;
    }
    if (file != null) {
      send(file, wasAsyncSupported);
    } else if (otherwise != null) {
      answer(otherwise);
    }
  }

  /**
   * Whether to send a file that the site has too. Jetty's default servlet blocks unless the site
   * has declared it anew, which the servlet API does not tell.
   */
  private boolean betterSentHere(long size) {
    return size > LARGE_FILE
        && application.isJetty()
        && request.isAsyncSupported()
        && !application.hasOtherFilters();
  }

  /** Lets go of the worker until the mirrors have answered. */
  private void suspend(Outcome.Waiting waiting) {
    asked.keep();
    standsIn = application.goesToFileServlet(request);
    NotFoundCatcher catcher = new NotFoundCatcher(response);
    AsyncContext async = request.startAsync(request, catcher);
    async.setTimeout(0); // the wait has a limit of its own, and a download may follow
    var unused = waiting.ready().thenRun(() -> async.start(() -> resume(waiting, catcher, async)));
  }

  private void resume(Outcome.Waiting waiting, NotFoundCatcher catcher, AsyncContext async) {
    try {
      Outcome outcome = Outcome.finish(waiting);
      if (outcome instanceof Outcome.Local local) {
        Replies.add(local.headers(), response);
        OriginFile file = local.file();
        if (file == null || !standsIn) {
          if (file != null) {
            // A site that has gone asynchronous itself completes the request right after its 404.
            catcher.begin(() -> send(file, !request.isAsyncStarted()));
          }
          async.dispatch();
          return;
        }
        // The container's servlet would send the same bytes, but now on a worker.
        if (send(file, true)) {
          return;
        }
      } else {
        answer(outcome);
      }
    } catch (IOException | RuntimeException e) {
      LOG.atLevel(e instanceof IOException ? Level.DEBUG : Level.ERROR)
          .log("Could not answer {}", asked.path(), e);
      response.setStatus(HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
    }
    async.complete();
  }

  /** Returns whether the sending goes on after this, and will complete the request. */
  private boolean send(OriginFile file, boolean mayBeAsync) throws IOException {
    Download download = Download.open(file, asked);
    boolean goesOn = false;
    try {
      response.setStatus(download.status());
      download.headers().forEach(header -> response.setHeader(header.name(), header.value()));
      String type = standsIn ? application.mimeType(download.path().toString()) : null;
      if (type != null) {
        response.setContentType(type);
      }
      response.setContentLengthLong(download.length());
      if (asked.method().equals("HEAD")) {
        return false;
      }
      if (download.length() <= response.getBufferSize()) {
        download.writeTo(response.getOutputStream());
        return false;
      }
      ServletOutputStream direct =
          mayBeAsync && canBeAsyncAgain() ? FileSender.directStream(download, response) : null;
      if (direct != null) {
        FileSender.start(download, direct, async());
        goesOn = true;
      } else if (!FileSender.leaveToTomcat(download, request, response)) {
        application.warnOfHeldWorker();
        download.writeTo(response.getOutputStream());
      }
      return goesOn;
    } finally {
      if (!goesOn) {
        download.close();
      }
    }
  }

  /**
   * For a request that could be asynchronous when it reached the filter. A servlet without
   * async-supported takes that away, though it has given up with a 404: in Tomcat for good, and in
   * Jetty until it returns.
   */
  private boolean canBeAsyncAgain() {
    if (request.isAsyncSupported()) {
      return true;
    }
    if (!application.isJetty()) {
      request.setAttribute("org.apache.catalina.ASYNC_SUPPORTED", true);
      return request.isAsyncSupported();
    }
    try {
      request.getClass().getMethod("setAsyncSupported", boolean.class).invoke(request, true);
      return true;
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }

  private AsyncContext async() {
    if (request.isAsyncStarted()) {
      return request.getAsyncContext();
    }
    AsyncContext async = request.startAsync(request, response);
    async.setTimeout(0); // the connector's own timeout ends a download that has stalled
    return async;
  }
}
