package org.nearmirror.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.fetch.Downloads;
import org.nearmirror.input.mesh.AtlasMesh;
import org.nearmirror.input.mesh.Mesh;
import org.nearmirror.output.compile.DigestCache;

/**
 * Gets the data that a new site's table is compiled from. A download that fails, or is not what it
 * should be, is left out with a warning; a file that the operator named must be good.
 */
final class SiteData {
  private static final String CITIES =
      "https://download.db-ip.com/free/dbip-city-lite-{yyyy-MM}.mmdb.gz";
  private static final String NETWORKS =
      "https://download.db-ip.com/free/dbip-asn-lite-{yyyy-MM}.mmdb.gz";
  private static final String DB_IP_TERMS =
      "DB-IP's Lite databases are under CC BY 4.0: link to https://db-ip.com on your download pages, as \"IP Geolocation by DB-IP\".";

  /**
   * One input.
   *
   * @param name how sources.conf names it
   * @param file null if it could not be had
   */
  record Source(String name, @Nullable Path file) {}

  final List<Source> geo;
  final List<Source> routing;
  final List<Source> mesh;

  private final Downloads downloads;
  private final Reporter reporter;

  SiteData(SitePlan plan, Downloads downloads, DigestCache digests, Reporter reporter) {
    this.downloads = downloads;
    this.reporter = reporter;
    if (!plan.offline() && (plan.geo().isEmpty() || plan.routing().isEmpty())) {
      reporter.info(DB_IP_TERMS);
    }
    geo =
        getAll(
            plan.geo(),
            CITIES,
            plan.offline(),
            "clients' places",
            file -> digests.geography(List.of(file), reporter));
    routing =
        getAll(
            plan.routing(),
            NETWORKS,
            plan.offline(),
            "clients' AS numbers",
            file -> digests.routing(List.of(file), false, reporter));
    mesh =
        plan.mesh().isEmpty()
            ? List.of(atlasMesh(plan))
            : plan.mesh().stream()
                .map(
                    source ->
                        get(
                            source,
                            "this mesh",
                            file -> Mesh.read(List.of(file), Reporter.silent())))
                .toList();
  }

  static List<Path> files(List<Source> sources) {
    return sources.stream().map(Source::file).filter(Objects::nonNull).toList();
  }

  /** Returns the terms of the free data if sources.conf will name it, or else nothing. */
  String terms() {
    boolean usesDbIp =
        Stream.concat(geo.stream(), routing.stream())
            .anyMatch(source -> List.of(CITIES, NETWORKS).contains(source.name()));
    return usesDbIp ? DB_IP_TERMS : "";
  }

  private List<Source> getAll(
      List<String> given, String free, boolean offline, String what, Consumer<Path> check) {
    if (given.isEmpty() && offline) {
      return List.of(new Source(free, null));
    }
    return (given.isEmpty() ? List.of(free) : given)
        .stream().map(source -> get(source, what, check)).toList();
  }

  private Source get(String source, String what, Consumer<Path> check) {
    if (!Downloads.isUrl(source)) {
      Path file = Path.of(source).toAbsolutePath().normalize();
      return new Source(file.toString(), file);
    }
    try {
      Path file = downloads.file(source);
      check.accept(file);
      return new Source(source, file);
    } catch (InputException e) {
      goOnWithout(what, e);
      return new Source(source, null);
    }
  }

  private Source atlasMesh(SitePlan plan) {
    Path file = plan.meshFile();
    if (!plan.offline() && !Files.exists(file)) {
      try {
        AtlasMesh.fetch(plan.atlas(), file, reporter);
      } catch (InputException e) {
        goOnWithout("a mesh", e);
      }
    }
    return new Source(plan.folder().relativize(file).toString(), Files.exists(file) ? file : null);
  }

  private void goOnWithout(String what, InputException failure) {
    reporter.warn(
        failure.getMessage()
            + ". Going on without "
            + what
            + "; sources.conf says how to add that later");
  }
}
