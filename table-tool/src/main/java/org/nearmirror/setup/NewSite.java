package org.nearmirror.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.nearmirror.config.Settings;
import org.nearmirror.config.SettingsSource;
import org.nearmirror.file.AtomicFile;
import org.nearmirror.file.InputException;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.fetch.Downloads;
import org.nearmirror.input.mirrorimport.ImportedList;
import org.nearmirror.input.topology.PathMode;
import org.nearmirror.output.compile.Compilation;
import org.nearmirror.output.compile.DigestCache;
import org.nearmirror.output.compile.Sources;
import org.nearmirror.output.compile.TableCompiler;
import org.nearmirror.output.scan.Scan;
import org.nearmirror.output.scan.ScanOptions;
import org.nearmirror.output.scan.ScanReport;
import org.nearmirror.rank.DataFiles;
import org.nearmirror.table.Table;

/**
 * Makes all the files of a site from a list of mirrors. It replaces no file, and one that fails
 * leaves no settings behind.
 */
public final class NewSite {
  /** A first scan should not keep the operator waiting. Servers check what it did not get to. */
  private static final Duration SCAN_LIMIT = Duration.ofMinutes(2);

  /**
   * A site that has been written.
   *
   * @param findings about its root, its table and its mirrors
   */
  public record Made(Path settings, List<Diagnosis> findings) {}

  private final SitePlan plan;
  private final Reporter reporter;
  private final List<Path> written = new CopyOnWriteArrayList<>();

  private NewSite(SitePlan plan, Reporter reporter) {
    this.plan = plan;
    this.reporter = reporter;
  }

  /**
   * Writes the site, whether or not its mirrors answer.
   *
   * @throws InputException if there is no site that could serve
   */
  public static Made create(
      SitePlan plan, Downloads downloads, DigestCache digests, Reporter reporter) {
    NewSite site = new NewSite(plan, reporter);
    site.refuseToStart();
    Thread onInterrupt = new Thread(site::undo);
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      site.compile(downloads, digests);
    } catch (RuntimeException | Error e) {
      site.undo();
      throw e;
    } finally {
      Runtime.getRuntime().removeShutdownHook(onInterrupt);
    }
    List<Diagnosis> findings = site.check();
    site.scan();
    return new Made(plan.siteFile(), findings);
  }

  private void undo() {
    written.forEach(file -> file.toFile().delete());
  }

  private void refuseToStart() {
    if (!Files.isDirectory(plan.root())) {
      throw new InputException(
          plan.root(), "is not a folder; give --root the folder that holds your files");
    }
    if (real(plan.folder()).startsWith(real(plan.root()))) {
      throw new InputException(
          plan.folder(),
          "is inside --root, where everybody could download the settings; give -o a folder outside it");
    }
    for (Path file :
        List.of(
            plan.siteFile(),
            plan.sourcesFile(),
            plan.mirrorsFile(),
            plan.tableFile(),
            plan.inventoryFile())) {
      if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
          && !(file.equals(plan.mirrorsFile()) && isTheList(file))) {
        throw new InputException(
            file,
            "exists, and init replaces nothing; give -o another folder, or to change that site, edit its mirrors.conf and run table-tool compile --config "
                + plan.sourcesFile());
      }
    }
  }

  /** Follows links, as far as the path exists. */
  private static Path real(Path path) {
    Path whole = path.toAbsolutePath().normalize();
    try {
      return whole.toRealPath();
    } catch (IOException notYet) {
      Path parent = whole.getParent();
      return parent == null ? whole : real(parent).resolve(whole.getFileName());
    }
  }

  private boolean isTheList(Path file) {
    try {
      return !Downloads.isUrl(plan.mirrors()) && Files.isSameFile(file, Path.of(plan.mirrors()));
    } catch (IOException e) {
      return false;
    }
  }

  private void compile(Downloads downloads, DigestCache digests) {
    step(1, "Reading the mirrors");
    ImportedList list = ImportedList.of(plan.mirrors(), downloads, reporter);
    try {
      Files.createDirectories(plan.folder());
    } catch (IOException e) {
      throw new InputException(
          plan.folder(), "cannot be made; give -o a folder that you may write to");
    }
    if (!Files.exists(plan.mirrorsFile())) {
      write(plan.mirrorsFile(), list.toHocon());
    }
    write(plan.siteFile(), SiteTexts.site(plan));
    refuseBadSettings();

    step(2, "Getting the data");
    SiteData data = new SiteData(plan, downloads, digests, reporter);
    write(plan.sourcesFile(), SiteTexts.sources(plan, data));

    step(3, "Compiling the table");
    DataFiles files =
        new DataFiles(
            SiteData.files(data.routing),
            SiteData.files(data.geo),
            List.of(),
            SiteData.files(data.mesh),
            PathMode.POLICY,
            false);
    if (files.geo().isEmpty()) {
      reporter.warn(
          "with no geolocation the table cannot tell where clients are, so they are spread over all mirrors; add some to geo in "
              + plan.sourcesFile()
              + ", and compile again");
    }
    Compilation compilation =
        TableCompiler.compile(
            new Sources(plan.mirrorsFile(), null, null, !plan.offline(), files, digests), reporter);
    compilation.summary().print(reporter);
    AtomicFile.write(plan.tableFile(), out -> out.write(compilation.bytes()));
  }

  /** Names the flag, since the file that holds its value will be gone. */
  private void refuseBadSettings() {
    try {
      SettingsSource.of(plan.siteFile()).load();
    } catch (InputException e) {
      Matcher flag =
          Pattern.compile(":\\d+: (?:\\w+\\.)?(prefix|port|root): (.*)")
              .matcher(String.valueOf(e.getMessage()));
      throw flag.find() ? new InputException("--" + flag.group(1), flag.group(2)) : e;
    }
  }

  private List<Diagnosis> check() {
    step(4, "Checking the site");
    Settings settings = SettingsSource.of(plan.siteFile()).load();
    List<Diagnosis> findings = new ArrayList<>(List.of(RootCheck.of(plan.root())));
    Table table = Table.open(settings.table());
    TableCheck.of(table, table.mirrors()).stream().map(Diagnosis::warning).forEach(findings::add);
    findings.addAll(MirrorTrials.run(settings, table.mirrors(), reporter));
    findings.forEach(finding -> reporter.info(finding.line()));
    return findings;
  }

  private void scan() {
    step(
        5,
        "Scanning the mirrors, after hashing your files. The site can already serve without this");
    ScanOptions usual = ScanOptions.DEFAULT;
    try {
      ScanReport report =
          Scan.run(
              plan.siteFile(),
              new ScanOptions(
                  usual.only(), usual.jobs(), usual.rate(), usual.timeout(), SCAN_LIMIT),
              reporter);
      report.mirrors().forEach(row -> reporter.info(row.line()));
      reporter.info(report.summary());
    } catch (InputException e) {
      reporter.warn(
          e.getMessage()
              + ". Going on without an inventory; run table-tool scan "
              + plan.siteFile()
              + " later");
    }
  }

  private void step(int number, String what) {
    reporter.info((number > 1 ? "\n" : "") + "[" + number + "/5] " + what);
  }

  private void write(Path file, String text) {
    AtomicFile.write(file, out -> out.write(text.getBytes(UTF_8)));
    written.add(file);
  }
}
