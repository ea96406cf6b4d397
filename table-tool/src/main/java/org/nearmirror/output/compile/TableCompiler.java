package org.nearmirror.output.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.input.geo.Geography;
import org.nearmirror.input.routing.Routing;
import org.nearmirror.input.topology.AsGraph;
import org.nearmirror.mirror.Location;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.mirror.MirrorList;
import org.nearmirror.mirror.MirrorWarnings;
import org.nearmirror.placement.PlacementFile;
import org.nearmirror.rank.CostModel;
import org.nearmirror.rank.DataFiles;
import org.nearmirror.rank.Rankings;
import org.nearmirror.table.CostUnit;
import org.nearmirror.table.Table;

/** Compiles a table. The same sources give the same bytes. */
public final class TableCompiler {
  private static final double POOR_COVERAGE = 0.8;

  private TableCompiler() {}

  /** Compiles, with progress and warnings to the reporter, or throws {@link InputException}. */
  public static Compilation compile(Sources sources, Reporter reporter) {
    List<Mirror> mirrors = mirrors(sources, reporter);
    if (sources.text() != null) {
      MirroringTable text = MirroringTable.read(sources.text(), mirrors, reporter);
      refuseCountryRules(mirrors, "--text cannot have any; remove the rule, or compile from --geo");
      MirrorWarnings.of(mirrors).forEach(reporter::warn);
      return finish(text.compile(reporter), List.of(text.tally().toString()), 1, false);
    }
    DataFiles data = sources.data();
    Compilation compilation = compile(mirrors, data, sources.cache(), reporter);
    if (data.isEmpty()) {
      reporter.warn(
          "the table knows only the mirrors' own networks; add --routing, --geo or --rtt");
    } else if (compilation.table().unit() == CostUnit.HOPS && !data.geo().isEmpty()) {
      reporter.warn(
          "the geolocation has countries but no places, so distance plays no part; add a city database to --geo");
    } else if (compilation.table().unit() == CostUnit.HOPS) {
      reporter.warn(
          "ranking by AS hops alone, which is a poor guide across continents; add --geo or --rtt");
    } else if (data.routing().isEmpty() && compilation.summary().coverage() == 0) {
      reporter.warn(
          "poor coverage: no address reaches a mirror; check the mirrors' locations and ids");
    }
    return compilation;
  }

  /** As {@link #compile(Sources, Reporter)}, for a mirror list that is already read. */
  public static Compilation compile(List<Mirror> mirrors, DataFiles data, Reporter reporter) {
    return compile(mirrors, data, DigestCache.NONE, reporter);
  }

  private static Compilation compile(
      List<Mirror> listed, DataFiles files, DigestCache cache, Reporter reporter) {
    DigestCache.Digests digests = cache.read(files, reporter);
    Routing routing = digests.routing();
    Geography geography = digests.geography();
    if (!geography.hasCountries()) {
      refuseCountryRules(
          listed, "no --geo file has any; add an MMDB file or a CSV file with a country column");
    }
    MirrorPlaces places = new MirrorPlaces(listed, geography);
    Stream.concat(MirrorWarnings.of(listed).stream(), places.warnings().stream())
        .distinct()
        .forEach(reporter::warn);
    // Countries alone give no distances.
    DataFiles data =
        !geography.hasPlaces()
            ? new DataFiles(
                files.routing(),
                List.of(),
                files.rtt(),
                files.mesh(),
                files.paths(),
                files.allowTruncated())
            : files;
    CostModel model =
        CostModel.load(places.mirrors(), data, () -> routing, () -> geography, reporter);
    List<String> lines = new ArrayList<>(model.tallies().stream().map(Tally::toString).toList());
    lines.addAll(places.notes());
    int routes = model.routing().routes().size();
    int reached = model.routesReached();
    double coverage = routes > 0 ? (double) reached / routes : data.unit() == CostUnit.HOPS ? 0 : 1;
    if (!data.routing().isEmpty()) {
      AsGraph graph = model.routing().graph();
      lines.add("graph: " + graph.size() + " ASes, " + graph.links() + " links");
      String share = Summary.percent(routes == 0 ? 0 : coverage);
      lines.add("routes: " + reached + " of " + routes + " (" + share + ") reach a mirror");
      if (routes == 0) {
        reporter.warn(
            "poor coverage: the routing files hold no route; add a prefix-to-AS file or a BGP dump");
      } else if (coverage < POOR_COVERAGE) {
        reporter.warn(
            "poor coverage: only "
                + share
                + " of routes reach a mirror; add AS relationships or a BGP dump to"
                + " --routing, or add --geo");
      }
    }
    return finish(
        Rankings.compile(model, located(model), reporter),
        lines,
        coverage,
        routes > 0 && routing.graph().links() > 0);
  }

  private static void refuseCountryRules(List<Mirror> mirrors, String cure) {
    for (Mirror mirror : mirrors) {
      if (mirror.hasCountryRules()) {
        throw new InputException(
            "mirror " + InputException.quote(mirror.id()),
            "countries, only-countries and exclude-countries need the clients' countries, but "
                + cure);
      }
    }
  }

  /** Returns the mirrors, each with the place that the model took for it. */
  private static List<Mirror> located(CostModel model) {
    List<Mirror> mirrors = new ArrayList<>(model.mirrors());
    for (int i = 0; i < mirrors.size(); i++) {
      Location taken = model.locationOf(i);
      if (mirrors.get(i).location() == null && taken != null) {
        mirrors.set(i, MirrorPlaces.at(mirrors.get(i), taken));
      }
    }
    return mirrors;
  }

  private static List<Mirror> mirrors(Sources sources, Reporter reporter) {
    if (sources.mirrors() == null) {
      return List.of();
    }
    List<Mirror> mirrors = MirrorList.read(sources.mirrors());
    if (sources.placement() != null) {
      mirrors = PlacementFile.select(sources.placement(), mirrors);
    }
    return sources.resolve() ? HostNames.resolve(mirrors, reporter) : mirrors;
  }

  private static Compilation finish(
      Rankings.Written written, List<String> inputs, double coverage, boolean hasGraph) {
    Table table = Table.of("the compiled table", written.bytes());
    return new Compilation(
        written.bytes(), table, Summary.of(table, written, inputs, coverage, hasGraph));
  }
}
