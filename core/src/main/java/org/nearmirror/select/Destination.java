package org.nearmirror.select;

import java.net.URI;
import org.jspecify.annotations.Nullable;
import org.nearmirror.health.Endpoint;
import org.nearmirror.mirror.Mirror;
import org.nearmirror.request.MirroredPath;
import org.nearmirror.request.UrlText;

/** One URL of one mirror: where a client can be sent. A mirror has one for each scheme. */
public final class Destination {
  private final int index;
  private final Mirror mirror;
  private final Endpoint endpoint;
  private final Traffic.Counter counter;
  private final String base;
  private final String headerValue;
  private final String authority;
  private final boolean declaredSelf;
  private final boolean isHttps;
  private final boolean isProbed;
  private final String subtree;
  private final CarriedPaths carried;

  /** The rules that concern it at present. */
  volatile Rule[] rules = {};

  Destination(
      int index, Mirror mirror, Endpoint endpoint, Traffic.Counter counter, boolean declaredSelf) {
    this.index = index;
    this.mirror = mirror;
    this.endpoint = endpoint;
    this.counter = counter;
    this.declaredSelf = declaredSelf;
    subtree = mirror.subtree();
    carried = new CarriedPaths(mirror);
    base = endpoint.base();
    isHttps = base.startsWith("https:");
    isProbed = mirror.probe();
    headerValue = UrlText.headerValue(mirror.id());
    authority = withoutUsualPort(URI.create(base).getRawAuthority());
  }

  /** Returns the mirror's position in the table's list. */
  public int index() {
    return index;
  }

  public Mirror mirror() {
    return mirror;
  }

  public Endpoint endpoint() {
    return endpoint;
  }

  public boolean isHttps() {
    return isHttps;
  }

  /** As {@link Mirror#probe}, which would cost a request one more fetch from memory. */
  public boolean isProbed() {
    return isProbed;
  }

  /** Returns the mirror's base URL, which ends in a slash. */
  public String base() {
    return base;
  }

  /** Whether the mirror list says that it holds less than everything. */
  public boolean isPartial() {
    return !carried.isEverything();
  }

  /** Whether the mirror list lets it have this file, or this folder with a final slash. */
  public boolean carries(String path) {
    return carried.contains(path);
  }

  /** Returns the name that this mirror is asked for: a link's target, if it carries that. */
  public MirroredPath name(Visit visit) {
    MirroredPath target = visit.file() == null ? null : visit.file().linkTarget();
    return target != null && carries(target.decoded()) ? target : visit.path();
  }

  /** Returns the URL of what a visit asks for, on this mirror. */
  public String url(Visit visit) {
    return url(name(visit));
  }

  /** Returns the URL of a file or folder that this mirror {@link #carries}. */
  public String url(MirroredPath path) {
    return base.concat(belowBase(path));
  }

  /** Returns what follows the base in that URL. */
  public String belowBase(MirroredPath path) {
    if (path.raw().startsWith(subtree)) {
      return path.raw().substring(subtree.length());
    }
    return UrlText.encodePath(
        path.decoded().substring(Math.min(subtree.length(), path.decoded().length())));
  }

  /** Returns the value of the X-Mirror header. */
  public String headerValue() {
    return headerValue;
  }

  /** Counts a download that went this way. */
  public void count() {
    counter.count(mirror.maxShare());
  }

  public boolean isOverShare() {
    return counter.isOverShare();
  }

  /** Whether a client sent this way would come back to the mirrored part of the site it asked. */
  public boolean leadsTo(String siteAuthority, String contextPath, String prefix) {
    return declaredSelf
        || (authority.equalsIgnoreCase(withoutUsualPort(siteAuthority))
            && endpoint.path().startsWith(contextPath)
            && endpoint.path().startsWith(prefix, contextPath.length()));
  }

  private static String withoutUsualPort(String authority) {
    return authority.endsWith(":80") || authority.endsWith(":443")
        ? authority.substring(0, authority.lastIndexOf(':'))
        : authority;
  }

  @Nullable String exclusion(Visit visit) {
    for (Rule rule : rules) {
      String reason = rule.exclusion(this, visit);
      if (reason != null) {
        return reason;
      }
    }
    return null;
  }
}
