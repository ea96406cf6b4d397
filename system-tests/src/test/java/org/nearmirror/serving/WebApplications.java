package org.nearmirror.serving;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import org.nearmirror.testing.Needs;

/** Unpacked web applications with the packaged filter, as sites of different kinds have it. */
final class WebApplications {
  /** A later filter that refuses what is named "secret", and only on the first dispatch. */
  static final String GUARD =
      """
      <filter><filter-name>guard</filter-name><filter-class>%s</filter-class>
        <async-supported>true</async-supported></filter>
      <filter-mapping><filter-name>guard</filter-name><url-pattern>/*</url-pattern></filter-mapping>
      """
          .formatted(Guard.class.getName());

  /** A servlet that makes its own page for a 404. */
  static final String OWN_ERRORS = servlet(OwnErrors.class.getName(), "");

  /** A servlet without async-supported, which answers "site" to what is named "page". */
  static final String SERVLET = servlet(Pages.class.getName(), "");

  private WebApplications() {}

  /** Jetty's way to serve a folder that is not in the application. */
  static String folderServlet(String environment, Path folder) {
    return servlet(
        "org.eclipse.jetty." + environment + ".servlet.DefaultServlet",
        """
        <init-param><param-name>baseResource</param-name><param-value>%s</param-value></init-param>
        <async-supported>true</async-supported>
        """
            .formatted(folder));
  }

  private static String servlet(String className, String more) {
    return """
    <servlet><servlet-name>files</servlet-name><servlet-class>%s</servlet-class>%s</servlet>
    <servlet-mapping><servlet-name>files</servlet-name><url-pattern>/pub/*</url-pattern></servlet-mapping>
    """
        .formatted(className, more);
  }

  /** Puts a {@link Wrapping} filter before all others of an application, and returns that. */
  static Path wrapped(Path application) throws IOException {
    Path file = application.resolve("WEB-INF/web.xml");
    String first = GUARD.replace("guard", "wrapping").replace("$Guard", "$Wrapping");
    Files.writeString(
        file,
        Files.readString(file).replace("<absolute-ordering/>", "<absolute-ordering/>" + first));
    return application;
  }

  /** Makes one in the rig's folder, with the rig's settings and a page "/home.txt". */
  static Path withFilter(Rig rig, String name, boolean asyncSupported, String more)
      throws IOException {
    Path application = rig.folder.resolve(name);
    Files.copy(
        Needs.project("filter/target/nearmirror-filter-all.jar"),
        Files.createDirectories(application.resolve("WEB-INF/lib")).resolve("filter.jar"));
    Files.writeString(application.resolve("home.txt"), "home");
    Files.writeString(
        application.resolve("WEB-INF/web.xml"),
        """
        <web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0" metadata-complete="true">
          <absolute-ordering/>
          <filter>
            <filter-name>nearmirror</filter-name>
            <filter-class>org.nearmirror.filter.MirrorFilter</filter-class>
            <async-supported>%s</async-supported>
            <init-param><param-name>config</param-name><param-value>%s</param-value></init-param>
          </filter>
          <filter-mapping><filter-name>nearmirror</filter-name><url-pattern>/*</url-pattern></filter-mapping>
          %s
        </web-app>
        """
            .formatted(asyncSupported, rig.config, more));
    return application;
  }

  /** See {@link #GUARD}. */
  public static final class Guard extends HttpFilter {
    private static final long serialVersionUID = 1;

    @Override
    protected void doFilter(
        HttpServletRequest request, HttpServletResponse response, FilterChain chain)
        throws IOException, ServletException {
      if (request.getRequestURI().contains("secret")) {
        response.sendError(403);
      } else {
        chain.doFilter(request, response);
      }
    }
  }

  /**
   * Wraps the response's stream, with no thought for non-blocking I/O. On "X-Keep" it keeps the
   * body until the chain returns, as Spring's ShallowEtagHeaderFilter does.
   */
  public static final class Wrapping extends HttpFilter {
    private static final long serialVersionUID = 1;

    @Override
    protected void doFilter(
        HttpServletRequest request, HttpServletResponse response, FilterChain chain)
        throws IOException, ServletException {
      boolean keeps = request.getHeader("X-Keep") != null;
      ByteArrayOutputStream kept = new ByteArrayOutputStream();
      OutputStream out = keeps ? kept : response.getOutputStream();
      ServletOutputStream stream =
          new ServletOutputStream() {
            @Override
            public void write(int octet) throws IOException {
              out.write(octet);
            }

            @Override
            public boolean isReady() {
              return true;
            }

            @Override
            public void setWriteListener(WriteListener listener) {}
          };
      chain.doFilter(
          request,
          new HttpServletResponseWrapper(response) {
            @Override
            public ServletOutputStream getOutputStream() {
              return stream;
            }

            @Override
            public PrintWriter getWriter() {
              return new PrintWriter(stream, false, UTF_8);
            }

            @Override
            public void flushBuffer() throws IOException {
              out.flush();
            }
          });
      if (keeps) {
        kept.writeTo(response.getOutputStream());
      }
    }
  }

  /** See {@link #OWN_ERRORS}. The query "stream" or "writer" asks for a page, not sendError. */
  public static final class OwnErrors extends HttpServlet {
    private static final long serialVersionUID = 1;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      if (request.getQueryString() == null) {
        response.sendError(404);
      } else {
        response.setStatus(404);
        response.setContentLength(7);
      }
      if ("stream".equals(request.getQueryString())) {
        response.getOutputStream().print("no page");
      } else {
        response.getWriter().append("no page").close();
      }
      response.flushBuffer();
    }
  }

  /** See {@link #SERVLET}. */
  public static final class Pages extends HttpServlet {
    private static final long serialVersionUID = 1;

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      response.getWriter().print("site");
      if (!request.getRequestURI().contains("page")) {
        response.sendError(404);
      }
    }
  }
}
