package org.nearmirror.input.timing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Objects;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;
import org.nearmirror.file.InputException;
import org.nearmirror.input.fetch.WebClients;
import org.nearmirror.request.Header;
import org.nearmirror.request.Url;
import org.nearmirror.request.UrlText;
import org.nearmirror.transport.ResponseHeaders;

/** A site that asks its clients to time its mirrors. */
public final class MeasuredSite {
  private static final int MAX_ANSWER = 64 << 10;
  private static final int MAX_TARGETS = 6;
  private static final int MAX_REDIRECTS = 4;
  private static final Timeout PATIENCE = Timeout.ofSeconds(15);

  /** A mirror to time, perhaps with a large file on it. */
  public record Target(String id, String url, @Nullable String download) {}

  /** What a site asks for. With no targets, it says why. */
  public record Plan(String token, List<Target> targets, @Nullable String reason) {}

  /** The location is null in a redirect to a mirror, which is not where the site has moved. */
  private record Answer(int status, @Nullable String location, String text) {}

  private String url;

  /** Takes the URL of the site's prefix, or of a folder or file under it. */
  public MeasuredSite(String url) {
    this.url = withoutQuery(Url.parse(url));
  }

  /** Asks for a plan, or throws {@link InputException}. It follows a site that has moved. */
  public Plan plan() {
    String given = url;
    for (int hops = 0; hops <= MAX_REDIRECTS; hops++) {
      Answer answer = send("?mirrormeasure&download", null);
      Plan plan = answer.status() == 200 ? parse(answer.text()) : null;
      if (plan != null) {
        return plan;
      } else if (answer.status() / 100 == 3 && answer.location() != null) {
        url = withoutQuery(Url.parse(url).resolve(answer.location()));
      } else if (answer.status() == 404 && !url.endsWith("/")) {
        url += "/";
      } else if (answer.status() >= 500) {
        throw new InputException(
            given,
            "gives no plan (HTTP "
                + answer.status()
                + "): the site is failing, or measuring is off");
      } else {
        break;
      }
    }
    throw new InputException(
        given,
        "measuring is off here; give the URL of a Nearmirror site's prefix, whose settings have measuring.enabled = true");
  }

  /** Sends the times of the mirrors that answered. Returns null, or why the site refused them. */
  public @Nullable String report(Plan plan, List<MirrorTimer.Timing> timings) {
    JsonArray results = new JsonArray();
    timings.forEach(timing -> results.add(timing.toJson()));
    JsonObject report = new JsonObject();
    report.addProperty("token", plan.token());
    report.add("results", results);
    Answer answer = send("?mirrormeasure", report.toString());
    return answer.status() == 204
        ? null
        : "HTTP " + answer.status() + " " + InputException.quote(answer.text().strip());
  }

  private static String withoutQuery(Url url) {
    return url.scheme() + url.authority() + (url.path().isEmpty() ? "/" : url.path());
  }

  /** Returns null for a text that is no plan. */
  private static @Nullable Plan parse(String text) {
    try {
      Plan plan = new Gson().fromJson(text, Plan.class);
      boolean isWhole =
          plan != null
              && plan.token() != null
              && plan.targets() != null
              && plan.targets().size() <= MAX_TARGETS
              && plan.targets().stream().allMatch(MeasuredSite::isWhole);
      return isWhole && !Objects.toString(plan.reason()).matches("(?s).*\\p{Cc}.*") ? plan : null;
    } catch (JsonParseException e) {
      return null;
    }
  }

  private static boolean isWhole(@Nullable Target target) {
    return target != null
        && target.id() != null
        && target.url() != null
        && target.id().matches("\\P{Cc}+")
        && target.url().matches("https?://[!-~]+");
  }

  private Answer send(String query, @Nullable String body) {
    try (CloseableHttpClient client =
        WebClients.builder(PATIENCE).disableRedirectHandling().build()) {
      HttpUriRequestBase request =
          new HttpUriRequestBase(
              body == null ? "GET" : "POST", URI.create(UrlText.harmless(url) + query));
      if (body != null) {
        request.setEntity(new StringEntity(body, ContentType.APPLICATION_JSON));
      }
      ClassicHttpResponse response = client.executeOpen(null, request, null);
      byte[] text =
          response.getEntity() == null
              ? new byte[0]
              : response.getEntity().getContent().readNBytes(MAX_ANSWER);
      request.cancel(); // closing would first read all the rest, which may be a large file
      return new Answer(
          response.getCode(),
          response.containsHeader(Header.MIRROR)
              ? null
              : ResponseHeaders.text(response, "Location"),
          new String(text, UTF_8));
    } catch (IOException | IllegalArgumentException e) {
      throw new InputException(url, "cannot be reached (" + e.getMessage() + "); check the URL");
    }
  }
}
