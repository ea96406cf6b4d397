package org.nearmirror.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.decide.Director;
import org.nearmirror.origin.Download;
import org.nearmirror.request.ClientRequest;
import org.nearmirror.request.Header;
import org.nearmirror.request.MirroredPath;
import org.nearmirror.serve.Outcome;

/**
 * A request's path, query and headers, one to a line, put to a redirector with an origin: no
 * failure, no header that a client wrote, and no URL or byte from outside the mirrored tree.
 */
public final class RequestFuzzer {
  private static final String CONTENT = "0123456789";
  private static final Pattern LOCATION =
      Pattern.compile("https?://\\w+\\.invalid/[!-~&&[^\"<>\\\\#]]*");
  private static final Pattern HEADER_VALUE = Pattern.compile("[ -~]*");
  private static final Path ROOT = Path.of("/root-of-files");
  private static final Director DIRECTOR = start();

  private RequestFuzzer() {}

  private static Director start() {
    try {
      Path origin = Files.createDirectories(Path.of("origin/pool")).resolve("..").toRealPath();
      Files.writeString(origin.resolve("pool/a.deb"), CONTENT);
      Files.writeString(origin.resolve("InRelease"), CONTENT);
      return Director.start(
          SettingsSource.of(
              Map.of(
                  "table", new ScratchFile().holding(Fixtures.table()).toString(),
                  "origin.root", origin.toString(),
                  "trusted-proxies", "10.0.0.0/8",
                  "status.allow", "10.0.0.0/8",
                  "origin.listings", "true",
                  "documents.mirrors", "true",
                  "documents.mirrorbits", "true",
                  "stats.folder", "downloads",
                  "retry-window", "1s",
                  "probes.enabled", "false")),
          false);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starting takes long under Jazzer, and must not count as the time of the first input. */
  public static void fuzzerInitialize() throws IOException {
    fuzzerTestOneInput("/pool/a.deb".getBytes(UTF_8));
  }

  public static void fuzzerTestOneInput(byte[] data) throws IOException {
    Request request = new Request(List.of(new String(data, UTF_8).split("\n", -1)));
    // The origin answers 404 to most paths, so they are also checked by themselves.
    MirroredPath path = MirroredPath.parse(request.path(), 0);
    check(
        path == null
            || (LOCATION.matcher(path.under("http://m.invalid/")).matches()
                && ROOT.resolve(path.decoded()).normalize().startsWith(ROOT)),
        path);
    check(DIRECTOR.decide(request), request);
  }

  private static void check(Outcome outcome, Request request) throws IOException {
    if (outcome instanceof Outcome.Deferred deferred) {
      check(Outcome.finish(deferred), request);
    } else if (outcome instanceof Outcome.Redirect redirect) {
      check(
          LOCATION.matcher(redirect.location()).matches() && isClean(redirect.headers()), redirect);
    } else if (outcome instanceof Outcome.Reply reply) {
      check(isClean(reply.headers()) && !reply.body().contains("<script"), reply);
    } else if (outcome instanceof Outcome.Local local && local.file() != null) {
      try (Download download = Download.open(local.file(), request)) {
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        download.writeTo(body);
        check(isClean(download.headers()) && CONTENT.contains(body.toString(UTF_8)), download);
      }
    }
  }

  private static boolean isClean(List<Header> headers) {
    return headers.stream().allMatch(header -> HEADER_VALUE.matcher(header.value()).matches());
  }

  private static void check(boolean sound, @Nullable Object result) {
    if (!sound) {
      throw new AssertionError(result);
    }
  }

  private record Request(List<String> lines) implements ClientRequest {
    private static final List<String> FIELDS =
        List.of(
            "path",
            "Forwarded",
            "X-Forwarded-For",
            "query",
            "X-Forwarded-Host",
            "X-Forwarded-Proto",
            "Accept",
            "Range",
            "If-Range",
            "If-None-Match",
            "If-Modified-Since",
            "If-Match",
            "If-Unmodified-Since");

    @Override
    public @Nullable String header(String name) {
      int line = FIELDS.indexOf(name);
      return line < 0 || line >= lines.size() || lines.get(line).isEmpty() ? null : lines.get(line);
    }

    @Override
    public String method() {
      return "GET";
    }

    @Override
    public String path() {
      return lines.get(0);
    }

    @Override
    public String contextPath() {
      return "";
    }

    @Override
    public @Nullable String query() {
      return header("query");
    }

    @Override
    public String authority() {
      return "site.invalid";
    }

    @Override
    public Address peer() {
      return Address.parse("10.0.0.1");
    }

    @Override
    public boolean isSecure() {
      return false;
    }
  }
}
