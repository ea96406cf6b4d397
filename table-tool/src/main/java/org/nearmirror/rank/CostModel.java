package org.nearmirror.rank;

import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.nearmirror.address.Address;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Parallel;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.input.geo.Geography;
import org.nearmirror.input.geo.Grid;
import org.nearmirror.input.geo.Point;
import org.nearmirror.input.geo.Zones;
import org.nearmirror.input.mesh.Mesh;
import org.nearmirror.input.routing.Routing;
import org.nearmirror.input.rtt.RttSamples;
import org.nearmirror.input.topology.Routes;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.table.CostUnit;
import org.nearmirror.table.RangeMap;

/**
 * Each client's cost to each mirror: AS hops if there is only routing data, and otherwise estimated
 * milliseconds. Clients of one <em>cluster</em> have the same costs. A mirror's declared {@code
 * networks} play no part here. Safe for several threads.
 */
public final class CostModel {
  private final List<Mirror> mirrors;
  private final CostUnit unit;
  private final Routing routing;
  private final List<Tally> tallies;
  private final Hops hops;
  private final Baseline baseline;
  private final Prior prior;
  private final long measuredUntil;
  private final DistanceMap distanceMap;
  private final Relocation relocation;
  private final Zones zones;
  private final Measurements measurements;

  /** The origins that say anything of the way to a mirror, and what stands in for the others. */
  private final BitSet known = new BitSet();

  private final RangeMap covers;

  /** Made when first asked for, since a compile has no use for them. */
  private @Nullable Clusters clusters;

  private CostModel(
      List<Mirror> mirrors,
      DataFiles files,
      Supplier<Routing> readRouting,
      Supplier<Geography> readGeography,
      Reporter reporter) {
    this.mirrors = List.copyOf(mirrors);
    unit = files.unit();
    Supplier<RttSamples> readSamples =
        Parallel.start(() -> RttSamples.read(files.rtt(), mirrors, reporter));
    Supplier<Mesh> readMesh = Parallel.start(() -> Mesh.read(files.mesh(), reporter));
    routing = readRouting.get();
    reporter.progress("searching paths", -1);
    hops = new Hops(mirrors, routing, files.paths());
    Geography geography = readGeography.get();
    RttSamples samples = readSamples.get();
    Mesh mesh = readMesh.get();
    measuredUntil = samples.dates().newest();
    tallies =
        Stream.of(routing.tallies(), geography.tallies(), mesh.tallies(), samples.tallies())
            .flatMap(List::stream)
            .toList();
    tallies.forEach(tally -> tally.warnings().forEach(reporter::warn));

    reporter.progress("combining the evidence", -1);
    Routes routes = routing.routes();
    zones = geography.zones();
    List<SampledClient> sampled = SampledClient.of(samples, zones);
    Whereabouts whereabouts = new Whereabouts(zones, routes);
    baseline = new Baseline(whereabouts.of(mirrors, sampled, samples, reporter), routes.size() > 0);
    prior = new Prior(baseline, hops, new MeshMap(mesh, baseline, hops, routes));
    measurements = new Measurements(sampled, samples, prior, routes.map());
    distanceMap = DistanceMap.of(measurements.clients(), baseline);
    relocation = new Relocation(prior, measurements.clients());
    for (int origin = 0; origin < routes.origins(); origin++) {
      known.set(
          origin, hops.reaches(origin) || distanceMap.knows(origin) || prior.mesh().knows(origin));
    }
    covers = routes.covers(known);
    warnOfUnplacedMirrors(files, reporter);
    if (!files.mesh().isEmpty() && files.geo().isEmpty()) {
      reporter.warn("the mesh is of no use while no client has a place; add --geo");
    }
  }

  /** Reads the files and warns of what is wrong in them, or throws {@link InputException}. */
  public static CostModel load(List<Mirror> mirrors, DataFiles files, Reporter reporter) {
    Supplier<Routing> routing =
        Parallel.start(() -> Routing.read(files.routing(), files.allowTruncated(), reporter));
    Supplier<Geography> geography = Parallel.start(() -> Geography.read(files.geo(), reporter));
    return load(
        mirrors, files, routing, () -> geography.get().with(routing.get().routes()), reporter);
  }

  /**
   * As {@link #load(List, DataFiles, Reporter)}, for a caller that reads the routing and
   * geolocation files itself. Each supplier is asked once, on this thread, and the routing first.
   * The geography must be {@link Geography#with} those routes.
   */
  public static CostModel load(
      List<Mirror> mirrors,
      DataFiles files,
      Supplier<Routing> routing,
      Supplier<Geography> geography,
      Reporter reporter) {
    return new CostModel(mirrors, files, routing, geography, reporter);
  }

  private void warnOfUnplacedMirrors(DataFiles files, Reporter reporter) {
    // Beside places, routes with no links only tell who is in a mirror's own AS.
    boolean needsGraph =
        !files.routing().isEmpty() && (routing.graph().links() > 0 || files.geo().isEmpty());
    for (int i = 0; i < mirrors.size(); i++) {
      if (mirrors.get(i).isPrivate()) {
        continue;
      }
      String mirror = "mirror " + InputException.quote(mirrors.get(i).id());
      String unplaced = needsGraph ? hops.whyUnplaced(i) : null;
      if (unplaced != null) {
        reporter.warn(mirror + " cannot be placed in the AS graph: " + unplaced);
      }
      if (!files.geo().isEmpty() && !baseline.isLocated(i) && !distanceMap.isWellMeasured(i)) {
        reporter.warn(
            mirror
                + " cannot be placed on the map; give it a location, or an address that --geo knows");
      }
    }
  }

  public List<Mirror> mirrors() {
    return mirrors;
  }

  public CostUnit unit() {
    return unit;
  }

  public Routing routing() {
    return routing;
  }

  /** Returns a mirror's ASes: those that it lists, and those that originate its addresses. */
  public int[] asesOf(int mirror) {
    return hops.asesOf(mirror);
  }

  /** Returns the place that was taken for a mirror, stated or inferred; null if it has none. */
  public @Nullable Location locationOf(int mirror) {
    Point place = baseline.place(mirror);
    return place == null ? null : place.location();
  }

  /** Returns the time of the newest dated sample, in seconds since 1970; 0 if there is none. */
  public long measuredUntil() {
    return measuredUntil;
  }

  /** Returns what each file held. */
  public List<Tally> tallies() {
    return tallies;
  }

  /** Returns a client's cluster, or {@link RangeMap#NONE} if nothing is known of it. */
  public int cluster(Address client) {
    return clusters().map().get(client);
  }

  /** Returns the number of clusters, which are numbered from 0. */
  public int clusterCount() {
    return clusters().size();
  }

  /** Returns the centre of a cluster's cell, or null if it has none. */
  public @Nullable Location locationOfCluster(int cluster) {
    int cell = clusters().cell(cluster);
    return cell == RangeMap.NONE ? null : Grid.point(cell).location();
  }

  /** Returns a cluster's cost to each mirror, infinite where nothing links the two. */
  public double[] costs(int cluster) {
    Clusters all = clusters();
    return calculatorFor(all.cell(cluster))
        .costs(all.origin(cluster), measurements.client(all.client(cluster)))
        .values();
  }

  /** Counts the routes that reach a mirror: by a path, or else by their place or measurements. */
  public int routesReached() {
    Routes routes = routing.routes();
    boolean anyLocated = IntStream.range(0, mirrors.size()).anyMatch(baseline::isLocated);
    int reached = 0;
    for (int route = 0; route < routes.size(); route++) {
      int origin = routes.origin(route);
      if (hops.reaches(origin) || (anyLocated && hasPlace(route)) || distanceMap.knows(origin)) {
        reached++;
      }
    }
    return reached;
  }

  private boolean hasPlace(int route) {
    if (zones.cellOfRoute(route) != RangeMap.NONE) {
      return true;
    }
    Address first = routing.routes().first(route);
    int origin = routing.routes().map().get(first);
    return zones.home(known.get(origin) ? origin : covers.get(first)) != RangeMap.NONE;
  }

  private synchronized Clusters clusters() {
    if (clusters == null) {
      clusters = new Clusters(cases(RangeMap.EMPTY));
    }
    return clusters;
  }

  /** Returns the classes of addresses with equal costs, countries and claims. */
  Cases cases(RangeMap claims) {
    return new Cases(zones, known, covers, measurements, claims);
  }

  /** Gives the costs of one cell's clients. It belongs to one thread. */
  interface Calculator {
    /** Either part may be unknown. The costs hold until the next call. */
    Costs costs(int origin, @Nullable MeasuredClient measured);
  }

  Calculator calculatorFor(int cell) {
    return unit == CostUnit.HOPS
        ? (origin, measured) -> Costs.ofHops(hops.to(origin))
        : new Estimator(prior, distanceMap, relocation, cell);
  }
}
