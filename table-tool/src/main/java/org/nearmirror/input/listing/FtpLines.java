package org.nearmirror.input.listing;

import java.io.IOException;
import java.io.InputStream;
import java.util.Calendar;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.commons.net.ftp.FTPClientConfig;
import org.apache.commons.net.ftp.FTPCmd;
import org.apache.commons.net.ftp.FTPFile;
import org.apache.commons.net.ftp.FTPFileEntryParser;
import org.apache.commons.net.ftp.parser.CompositeFileEntryParser;
import org.apache.commons.net.ftp.parser.MLSxEntryParser;
import org.apache.commons.net.ftp.parser.NTFTPEntryParser;
import org.apache.commons.net.ftp.parser.UnixFTPEntryParser;
import org.jspecify.annotations.Nullable;

/** Reads the answers to MLSD (RFC 3659), or to LIST in the styles of Unix and Windows. */
public final class FtpLines {
  /** Room for a name and a link's target. */
  private static final int MAX_LINE = 1024;

  /** The library's pattern tries every way to share a line's words between owner and group. */
  private static final int MAX_WORDS = 40;

  private static final Pattern WORD = Pattern.compile("\\S++");

  /** How ProFTPD and Pure-FTPd mark a link in MLSD. The library would drop the line. */
  private static final Pattern LINK_TYPE = Pattern.compile("(?i)type=OS\\.unix=[^;]*;");

  private static final Pattern MODE_FACT = Pattern.compile("(?i)\\S*UNIX\\.mode=");

  private final boolean isMlsd;
  private final FTPFileEntryParser parser;

  public FtpLines(boolean isMlsd) {
    this.isMlsd = isMlsd;
    parser =
        isMlsd
            ? MLSxEntryParser.getInstance()
            : new CompositeFileEntryParser(
                List.of(
                        new UnixFTPEntryParser(inUtc(FTPClientConfig.SYST_UNIX)),
                        new NTFTPEntryParser(inUtc(FTPClientConfig.SYST_NT)))
                    .toArray(FTPFileEntryParser[]::new));
  }

  private static FTPClientConfig inUtc(String system) {
    FTPClientConfig config = new FTPClientConfig(system);
    config.setServerTimeZoneId("UTC");
    return config;
  }

  FTPCmd command() {
    return isMlsd ? FTPCmd.MLSD : FTPCmd.LIST;
  }

  /** Hands over each line that it understands, and closes the stream. Returns whether all were. */
  public boolean parse(InputStream in, Consumer<Listed> entries) throws IOException {
    boolean[] understood = {true};
    Trickle.lines(
        in,
        line -> {
          FTPFile file = parse(line);
          if (file != null && file.getName() != null) {
            entries.accept(listed(file));
          } else if (!line.isBlank() && !line.startsWith("total ")) {
            understood[0] = false;
          }
        });
    return understood[0];
  }

  private @Nullable FTPFile parse(String line) {
    try {
      return line.length() > MAX_LINE || WORD.matcher(line).results().count() > MAX_WORDS
          ? null
          : parser.parseFTPEntry(LINK_TYPE.matcher(line).replaceFirst("type=link;"));
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      return null;
    }
  }

  private Listed listed(FTPFile file) {
    Calendar calendar = file.getTimestamp();
    long time = calendar == null ? 0 : calendar.toInstant().getEpochSecond();
    // LIST gives an old file's day alone.
    int precision = isMlsd ? Listed.SECOND : time % Listed.DAY == 0 ? Listed.DAY : Listed.MINUTE;
    // IIS shows no permission at all, and MLSD's standard "perm" is only that of this login.
    boolean showsMode =
        isMlsd
            ? MODE_FACT.matcher(file.getRawListing()).lookingAt()
            : file.hasPermission(FTPFile.USER_ACCESS, FTPFile.READ_PERMISSION);
    int needed = file.isDirectory() ? FTPFile.EXECUTE_PERMISSION : FTPFile.READ_PERMISSION;
    return new Listed(
        file.getName(),
        // MLSD has no standard type for a link, so any odd type is taken for one.
        file.isFile()
            ? Listed.Kind.FILE
            : file.isDirectory() ? Listed.Kind.FOLDER : Listed.Kind.LINK,
        file.getSize(),
        time,
        calendar == null ? Listed.UNKNOWN : precision,
        Objects.requireNonNullElse(file.getLink(), ""),
        !showsMode || file.hasPermission(FTPFile.WORLD_ACCESS, needed));
  }
}
