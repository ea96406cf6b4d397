package org.nearmirror.jetty;

import java.nio.file.Files;
import java.nio.file.Path;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.StringUtil;
import org.jspecify.annotations.Nullable;
import org.nearmirror.config.Settings;
import org.nearmirror.decide.Director;
import org.nearmirror.request.ClientRequest;
import org.nearmirror.request.UrlText;
import org.nearmirror.serve.Outcome;
import org.nearmirror.serve.Outcome.Reply;

/** What the standalone server answers by itself: its health, its front page and its errors. */
final class OwnPages extends Handler.Wrapper {
  private static final String FRONT_PAGE =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>Downloads</title>
      <style>
      :root { color-scheme: light dark; }
      body { font: 16px/1.5 system-ui, sans-serif; max-width: 40rem; margin: 0 auto; padding: 1rem; overflow-wrap: anywhere; }
      </style>
      <h1>Downloads</h1>
      <p>This server gives you each file under <code>%s</code> from a mirror that is close to you.</p>
      %s</html>
      """;

  private final MirrorHandler mirrors;
  private final Settings.Server settings;

  OwnPages(Settings.Server settings, MirrorHandler mirrors) {
    super(mirrors);
    this.mirrors = mirrors;
    this.settings = settings;
  }

  /** Names the status and no more: Jetty's own pages show the request, and exceptions. */
  static boolean error(Request request, Response response, Callback callback) {
    int status = response.getStatus();
    Responses.send(
        Reply.error(status, status + " " + HttpStatus.getMessage(status)), response, callback);
    return true;
  }

  /** Returns what {@link MirrorHandler} would decide, or null if it may not get the request. */
  @Nullable Outcome decide(ClientRequest request) {
    Director director = mirrors.director();
    String path = request.path();
    return director == null || path.equals(settings.healthPath()) || path.equals("/")
        ? null
        : director.decide(request);
  }

  @Override
  public boolean handle(Request request, Response response, Callback callback) throws Exception {
    Director director = mirrors.director();
    String path = new JettyRequest(request).path();
    if (director != null && path.equals(settings.healthPath())) {
      Responses.send(
          director.canServe()
              ? Reply.text(200, "ok\n")
              : Reply.error(503, "Nothing can be served."),
          response,
          callback);
      return true;
    }
    if (director != null && settings.frontPage() && path.equals("/") && isPlainGet(request)) {
      // Off the selector's thread, since it may look at the origin's disk.
      request
          .getContext()
          .execute(() -> serveFront(director.settings(), request, response, callback));
      return true;
    }
    return super.handle(request, response, callback);
  }

  private static boolean isPlainGet(Request request) {
    return (request.getMethod().equals("GET") || request.getMethod().equals("HEAD"))
        && request.getHttpURI().getQuery() == null;
  }

  private void serveFront(Settings site, Request request, Response response, Callback callback) {
    try {
      Path root = site.origin().root();
      boolean hasIndex =
          root != null && (site.origin().listings() || Files.exists(root.resolve("index.html")));
      if (!(hasIndex && site.prefix().equals("/") && super.handle(request, response, callback))) {
        Responses.send(frontPage(site, hasIndex), response, callback);
      }
    } catch (Exception e) {
      callback.failed(e);
    }
  }

  private static Reply frontPage(Settings site, boolean hasIndex) {
    String prefix = StringUtil.sanitizeXmlString(UrlText.harmless(site.prefix()));
    StringBuilder more = new StringBuilder();
    if (hasIndex || (site.origin().root() == null && !prefix.equals("/"))) {
      more.append("<p><a href=\"" + prefix + "\">Browse the files</a></p>\n");
    }
    if (site.documents().mirrors()) {
      more.append(
          "<p><a href=\"" + prefix + "?mirrors\">See the mirrors and their sponsors</a></p>\n");
    }
    if (site.documents().mirrorlist()) {
      more.append(
          "<p>To choose a mirror yourself, add <code>?mirrorlist</code> to a file's address.</p>\n");
    }
    return Reply.of(200, "text/html; charset=utf-8", FRONT_PAGE.formatted(prefix, more));
  }
}
