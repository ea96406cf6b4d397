package org.nearmirror.input.routing;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.nearmirror.input.DigestReader;
import org.nearmirror.input.DigestWriter;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.input.irr.Registry;
import org.nearmirror.input.topology.Announcements;
import org.nearmirror.input.topology.AsGraph;
import org.nearmirror.input.topology.Links;
import org.nearmirror.input.topology.Routes;

/**
 * All routing files, merged. The result does not depend on their order.
 *
 * @param linkedShare the share of the routes whose AS has a link in the graph; 0 if there is none
 * @param tallies what each file held, in the order given
 */
public record Routing(AsGraph graph, Routes routes, double linkedShare, List<Tally> tallies) {
  /** Reads the files, on all cores. */
  public static Routing read(List<Path> files, boolean allowTruncated, Reporter reporter) {
    List<RoutingFile> contents =
        Parallel.map(files, file -> RoutingFile.read(file, allowTruncated, reporter)).stream()
            .flatMap(List::stream)
            .toList();
    // The others join the largest, which saves copying half a million links.
    Links links =
        contents.stream()
            .map(file -> file.links)
            .max(Comparator.comparingInt(Links::size))
            .orElseGet(Links::new);
    Registry registry = new Registry();
    Announcements registered = new Announcements();
    Announcements observed = new Announcements();
    List<Tally> tallies = new ArrayList<>();
    for (RoutingFile file : contents) {
      if (file.links != links) {
        links.addAll(file.links);
      }
      registry.addAll(file.registry);
      registered.addAll(file.registered);
      observed.addAll(file.observed);
      tallies.add(file.tally);
    }
    reporter.progress("building the AS graph", -1);
    Supplier<Routes> routes = Parallel.start(() -> new Routes(registered, observed));
    registry.addLinksTo(links);
    AsGraph graph = new AsGraph(links);
    return new Routing(graph, routes.get(), linkedShare(graph, routes.get()), List.copyOf(tallies));
  }

  private static double linkedShare(AsGraph graph, Routes routes) {
    boolean[] linked = new boolean[routes.origins()];
    for (int origin = 0; origin < linked.length; origin++) {
      linked[origin] = IntStream.of(routes.ases(origin)).anyMatch(graph::contains);
    }
    return IntStream.range(0, routes.size()).filter(route -> linked[routes.origin(route)]).count()
        / Math.max(1.0, routes.size());
  }

  /** Reads what {@link #writeTo} wrote, for the same content under these names. */
  public static Routing readFrom(DigestReader in, List<Path> files) {
    return new Routing(
        new AsGraph(in),
        new Routes(in),
        in.getDouble(),
        in.getList(() -> Tally.readFrom(in, files)));
  }

  public void writeTo(DigestWriter out, List<Path> files) {
    graph.writeTo(out);
    routes.writeTo(out);
    out.putDouble(linkedShare).putList(tallies, tally -> tally.writeTo(out, files));
  }
}
