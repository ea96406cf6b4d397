package org.nearmirror.input.rtt;

import com.google.gson.stream.MalformedJsonException;
import it.unimi.dsi.fastutil.doubles.DoubleList;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.nearmirror.address.Prefix;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;
import org.nearmirror.input.Decompressed;
import org.nearmirror.input.Inputs;
import org.nearmirror.input.Reporter;
import org.nearmirror.input.Tally;
import org.nearmirror.mirror.Mirror;

/** The successful samples of some RTT files and folders of reports, by client. */
public final class RttSamples {
  private final MirrorNames mirrors;
  private final SampleStore store = new SampleStore();
  private final List<Tally> tallies = new ArrayList<>();
  private final SampleDates dates;

  private RttSamples(List<Path> paths, List<Mirror> mirrors, Reporter reporter) {
    this.mirrors = new MirrorNames(mirrors);
    for (Path path : paths) {
      if (ReportFolder.isOne(path)) {
        readFolder(path, reporter);
      } else {
        readFile(path, reporter);
      }
    }
    dates = SampleDates.of(store.times());
    long ahead = store.times().filter(time -> time > dates.newest()).count();
    if (ahead > 0) {
      reporter.warn(
          ahead
              + " RTT samples are left out, since they are dated over a year after the others, which end at "
              + Instant.ofEpochSecond(dates.newest())
              + "; check the clock that dated them");
    }
  }

  /** Reads the files. Rows for mirrors that are not in the list are counted and left out. */
  public static RttSamples read(List<Path> paths, List<Mirror> mirrors, Reporter reporter) {
    return new RttSamples(paths, mirrors, reporter);
  }

  /**
   * Returns the clients that have a sample, in address order. A single address is a full prefix.
   */
  public List<Prefix> clients() {
    return store.clients().stream().sorted().toList();
  }

  /** Returns a client's samples, in a new list and in no order. */
  public List<Sample> of(Prefix client) {
    return store.of(client);
  }

  public SampleDates dates() {
    return dates;
  }

  /** Returns what each file held. */
  public List<Tally> tallies() {
    return tallies;
  }

  /** Returns the median, or of two middle values the lower: noise only ever adds delay. */
  public static double median(DoubleList samples) {
    double[] sorted = samples.toDoubleArray();
    Arrays.sort(sorted);
    return sorted[(sorted.length - 1) / 2];
  }

  private void readFolder(Path folder, Reporter reporter) {
    Tally tally = new Tally(folder);
    tallies.add(tally);
    List<Path> days = ReportFolder.days(folder, tally);
    tally.count("days of reports", days.size());
    days.forEach(day -> readFile(day, reporter));
  }

  private void readFile(Path file, Reporter reporter) {
    Tally tally = new Tally(file);
    tallies.add(tally);
    try (InputStream in = Inputs.buffered(Decompressed.open(file, false, reporter))) {
      if (AtlasPings.startsAsJson(in)) {
        readPings(in, tally);
      } else {
        new RttCsv(new LineReader(file, in), mirrors, store, tally).read(ReportFolder.latest(file));
      }
    } catch (MalformedJsonException e) {
      String fault = String.valueOf(e.getMessage()).replaceFirst("(?s)( path \\$|\n).*", "");
      throw new InputException(
          file, "cannot be read as JSON (" + fault + "); download the ping results again");
    } catch (IOException e) {
      throw InputException.unreadable(file, e);
    } catch (OutOfMemoryError e) {
      throw Inputs.tooLarge(file);
    }
  }

  private void readPings(InputStream in, Tally tally) throws IOException {
    long before = store.size();
    long others = AtlasPings.read(in, ping -> add(ping, tally));
    if (others > 0 && tally.isEmpty()) {
      throw new InputException(
          tally.source(),
          "this JSON holds no ping result of RIPE Atlas; give the results of a ping measurement, or"
              + " CSV rows like 192.0.2.0/24,fra,12.5");
    }
    if (others > 0) {
      tally.count("results that are no pings", others);
    }
    if (store.size() == before) {
      tally.warn(
          "no ping reached a mirror; list the addresses that were pinged in their mirrors' addresses, or add --resolve");
    }
  }

  private void add(AtlasPings.Ping ping, Tally tally) {
    List<Integer> targets = mirrors.at(ping.to());
    if (ping.ms() == 0 || ping.from() == null) {
      tally.count("failed samples");
    } else if (targets.isEmpty()) {
      tally.count("pings to other hosts");
    } else {
      tally.count("samples");
      Prefix client = new Prefix(ping.from().unwrapped(), 128);
      targets.forEach(
          mirror -> store.add(client, new Sample(mirror, ping.ms(), ping.time(), false)));
    }
  }
}
