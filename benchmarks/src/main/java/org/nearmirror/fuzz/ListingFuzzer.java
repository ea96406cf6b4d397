package org.nearmirror.fuzz;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import org.nearmirror.input.listing.FtpLines;
import org.nearmirror.input.listing.IndexPage;
import org.nearmirror.input.listing.RsyncListing;
import org.nearmirror.request.Url;

/**
 * An index page if it starts with a tag; else rsync's listing, and the answers to LIST and MLSD.
 */
public final class ListingFuzzer {
  private static final Url PAGE = Url.parse("http://mirror.test/pub/");

  private ListingFuzzer() {}

  public static void fuzzerTestOneInput(byte[] data) throws IOException {
    if (data.length > 0 && data[0] == '<') {
      readPage(data);
      return;
    }
    RsyncListing.parse(new ByteArrayInputStream(data), entry -> {});
    new FtpLines(false).parse(new ByteArrayInputStream(data), entry -> {});
    new FtpLines(true).parse(new ByteArrayInputStream(data), entry -> {});
  }

  private static void readPage(byte[] data) throws IOException {
    IndexPage.parse(
        new ByteArrayInputStream(data),
        PAGE,
        entry -> {
          if (entry.path().matches("(?s)\\.{0,2}|.*/.*")) {
            throw new AssertionError("no name in this folder: " + entry.path());
          }
        });
  }
}
