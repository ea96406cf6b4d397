package org.nearmirror.input.listing;

import static java.util.Objects.requireNonNullElse;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.util.function.Consumer;
import org.apache.commons.net.DefaultSocketFactory;
import org.apache.commons.net.ftp.FTPClient;
import org.apache.commons.net.ftp.FTPCmd;
import org.apache.commons.net.ftp.FTPReply;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;

/** Lists folders on one anonymous, passive FTP connection: by MLSD if it is offered, else LIST. */
public final class FtpListing implements FolderLister, Closeable {
  private static final int MAX_REPLIES = 256 << 10;
  private static final int CONNECT_MILLIS = 10_000;

  private final Pace pace;
  private final Session session = new Session();
  private @Nullable Trickle replies;
  private int maxListing;
  private String base = "";
  private FtpLines lines = new FtpLines(false);

  private FtpListing(Pace pace) {
    this.pace = pace;
  }

  /** Logs in. The URL ends in a slash. */
  public static FtpListing open(String url, Pace pace) throws IOException {
    FtpListing listing = new FtpListing(pace);
    try {
      listing.logIn(URI.create(url));
      return listing;
    } catch (IOException e) {
      listing.close();
      throw e;
    } catch (RuntimeException e) {
      listing.close();
      throw garbled(e);
    }
  }

  private void logIn(URI url) throws IOException {
    pace.awaitTurn();
    session.setSocketFactory(new WatchedSockets());
    session.setConnectTimeout((int) Math.min(CONNECT_MILLIS, pace.patience().toMillis()));
    session.setControlEncoding("UTF-8");
    // By default the library refuses a greeting with no text, and ends one at any line that starts
    // with a digit. RFC 959 ends it only at its own code.
    session.setStrictReplyParsing(false);
    session.setStrictMultilineParsing(true);
    // URI gives no host for a name with an underscore.
    String host = url.getAuthority().replaceFirst(":\\d*$", "");
    String port = url.getAuthority().substring(host.length());
    session.connect(
        host, port.length() < 2 ? FTPClient.DEFAULT_PORT : Integer.parseInt(port.substring(1)));
    require(FTPReply.isPositiveCompletion(session.getReplyCode()));
    require(session.login("anonymous", "nearmirror@"));
    session.enterLocalPassiveMode(); // and so to this host, whichever the server names
    lines = new FtpLines(session.hasFeature(FTPCmd.MLST));
    if (session.hasFeature("UTF8")) {
      session.sendCommand("OPTS", "UTF8 ON"); // without which IIS uses its own code page
    }
    base =
        requireNonNullElse(session.printWorkingDirectory(), "").replaceFirst("/$", "")
            + url.getPath();
    if (base.chars().anyMatch(Character::isISOControl)) {
      throw new IOException("its path holds a control character");
    }
    require(session.changeWorkingDirectory(base));
  }

  /** The library lets some malformed replies through, such as a port out of range. */
  private static IOException garbled(RuntimeException cause) {
    return new IOException("its reply is malformed", cause);
  }

  private void require(boolean succeeded) throws IOException {
    if (!succeeded) {
      throw new IOException("it answers " + InputException.quote(session.getReplyString().strip()));
    }
  }

  @Override
  public boolean list(String folder, int maxBytes, Consumer<Listed> entries) throws IOException {
    maxListing = maxBytes;
    pace.awaitTurn();
    renewReplies();
    // A name after LIST could be taken for a pattern or an option.
    if (!session.changeWorkingDirectory(base + folder)) {
      return false;
    }
    boolean isUnderstood;
    try (Socket data = session.openData(lines.command())) {
      if (data == null) {
        return false;
      }
      isUnderstood = lines.parse(data.getInputStream(), entries);
    } catch (RuntimeException e) {
      throw garbled(e);
    }
    renewReplies();
    // Pure-FTPd stops at a set number of entries, and says so only in the text of its success.
    return session.completePendingCommand()
        && isUnderstood
        && !session.getReplyString().contains("truncated");
  }

  private void renewReplies() {
    if (replies != null) {
      replies.renew();
    }
  }

  @Override
  public void close() throws IOException {
    session.disconnect();
  }

  /** The library's own ways to list hold a whole folder in memory. */
  private static final class Session extends FTPClient {
    @Nullable Socket openData(FTPCmd command) throws IOException {
      return _openDataConnection_(command, null);
    }
  }

  /** Puts a {@link Trickle} under each of the library's reads. Its first socket is for replies. */
  private final class WatchedSockets extends DefaultSocketFactory {
    @Override
    public Socket createSocket() {
      return new Socket() {
        @Override
        public InputStream getInputStream() throws IOException {
          InputStream in = super.getInputStream();
          Trickle.Source source =
              (bytes, offset, length) -> {
                setSoTimeout(Trickle.POLL_MILLIS);
                try {
                  return in.read(bytes, offset, length);
                } catch (SocketTimeoutException silent) {
                  return 0;
                }
              };
          if (replies == null) {
            replies = new Trickle(source, pace, MAX_REPLIES);
            return replies;
          }
          return new Trickle(source, pace, maxListing);
        }
      };
    }
  }
}
