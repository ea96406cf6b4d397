package org.nearmirror.filter;

import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletRegistration;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the filter knows of the site that it is part of. */
final class WebApplication {
  private static final Logger LOG = LoggerFactory.getLogger(WebApplication.class);

  /** A quarter of the workers that Tomcat and Jetty have by default. */
  private static final int MAX_WAITING_WORKERS = 50;

  private static final Pattern FILE_SERVLET =
      Pattern.compile("org\\.(apache\\.catalina|eclipse\\.jetty)\\..*\\.(Default|Resource)Servlet");
  private static final Pattern WEBSOCKET_FILTER =
      Pattern.compile("org\\.(apache\\.tomcat|eclipse\\.jetty\\.\\w+)\\.websocket\\..*");

  private final ServletContext context;
  private final String filterName;
  private final Semaphore waitingWorkers = new Semaphore(MAX_WAITING_WORKERS);
  private final AtomicBoolean hasWarned = new AtomicBoolean();

  WebApplication(ServletContext context, String filterName) {
    this.context = context;
    this.filterName = filterName;
  }

  /** Whether it has a filter of its own. The servlet API does not tell in which order they come. */
  boolean hasOtherFilters() {
    return context.getFilterRegistrations().values().stream()
        .filter(filter -> !filter.getName().equals(filterName))
        .anyMatch(filter -> !matches(WEBSOCKET_FILTER, filter.getClassName()));
  }

  /** Whether the request is mapped to the container's own servlet for static files. */
  boolean goesToFileServlet(HttpServletRequest request) {
    return fileServlet(request) != null;
  }

  /** Returns the size of the file that this servlet has under the request's path, or -1. */
  long sizeOfOwnFile(HttpServletRequest request) {
    ServletRegistration servlet = fileServlet(request);
    if (servlet == null) {
      return -1;
    }
    String pathInfo = request.getPathInfo();
    String path = request.getServletPath() + Objects.requireNonNullElse(pathInfo, "");
    // Jetty's may have a folder of its own, and looks there for what follows its mapping.
    String base = servlet.getInitParameter("baseResource");
    if (pathInfo != null
        && isJetty()
        && !"false".equals(servlet.getInitParameter("pathInfoOnly"))) {
      path = pathInfo;
    }
    try {
      Path file;
      if (base != null) {
        Path folder = base.startsWith("file:") ? Path.of(URI.create(base)) : Path.of(base);
        file = Path.of(folder.toString(), path);
      } else {
        String real = context.getResource(path) == null ? null : context.getRealPath(path);
        file = real == null ? null : Path.of(real);
      }
      return file != null && Files.isRegularFile(file) ? Files.size(file) : -1;
    } catch (IOException | IllegalArgumentException noSuchName) {
      return -1;
    }
  }

  boolean isJetty() {
    return context.getClass().getName().startsWith("org.eclipse.jetty.");
  }

  /** Returns the type that the site gives files of this name, if it knows one. */
  @Nullable String mimeType(String path) {
    return context.getMimeType(path);
  }

  private @Nullable ServletRegistration fileServlet(HttpServletRequest request) {
    ServletRegistration servlet =
        context.getServletRegistration(request.getHttpServletMapping().getServletName());
    return servlet != null && matches(FILE_SERVLET, servlet.getClassName()) ? servlet : null;
  }

  private static boolean matches(Pattern pattern, @Nullable String className) {
    return className != null && pattern.matcher(className).matches();
  }

  /** Waits on this worker, unless too many others do. */
  void awaitIfWorkersAreLeft(CompletableFuture<?> ready) {
    if (waitingWorkers.tryAcquire()) {
      try {
        ready.join();
      } finally {
        waitingWorkers.release();
      }
    }
  }

  void warnOfHeldWorker() {
    if (!hasWarned.getAndSet(true)) {
      LOG.warn(
          "Each download from origin.root holds a worker, so slow clients can stall this site. Set"
              + " async-supported on the filter \"{}\", on all before it, and on the site's servlet;"
              + " and keep downloads from any filter that compresses or buffers responses",
          filterName);
    }
  }
}
