package org.nearmirror.serving;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.nearmirror.serving.Rig.CLIENT;
import static org.nearmirror.serving.WebApplications.withFilter;

import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.nearmirror.example.Containers;
import org.nearmirror.example.Program;
import org.nearmirror.testing.Eventually;

/** What the filter does to the 200 workers of a real container, and with its habits. */
@ParameterizedClass(name = "{0}")
@ValueSource(strings = {"tomcat-10.1", "tomcat-11", "jetty-ee10", "jetty-ee11"})
class FilterInContainersIT {
  /** More than the sockets between a server and a client hold. */
  private static final String LARGE =
      new Random(1).ints(100_000).mapToObj(Integer::toString).collect(Collectors.joining());

  private static final int MORE_THAN_WORKERS = 220;

  private static Rig rig;
  private static FakeMirror mirror;
  private static Program program;
  private static int port;

  @Parameter String container;
  private final List<Socket> sockets = new ArrayList<>();
  private final CountDownLatch mirrorAnswers = new CountDownLatch(1);

  @BeforeParameterizedClassInvocation
  static void start(String container, @TempDir Path shared) throws Exception {
    rig = new Rig(Adapter.FILTER, Files.createDirectories(shared.resolve(container)));
    mirror = rig.mirror("a");
    mirror.put("", "index");
    rig.rank(mirror);
    rig.publish("own.iso", LARGE);
    rig.publish("lone.iso", LARGE);
    rig.configure(
        """
        origin { root = origin, patterns = [own.iso, lone.iso] }, reload-interval = 1h
        probes { enabled = true, timeout = 2m, fall = 100 }, freshness.wait = 1m
        measuring.enabled = true
        """);
    Path root = withFilter(rig, "ROOT", true, "");
    Files.writeString(Files.createDirectories(root.resolve("pub")).resolve("own.iso"), LARGE);
    Files.writeString(
        Files.createDirectories(root.resolve("META-INF")).resolve("context.xml"),
        """
        <Context sessionCookieName="SID">
          <Valve className="org.apache.catalina.valves.RemoteIpValve" hostHeader="X-Forwarded-Host"/>
        </Context>
        """);
    List<Path> more =
        new ArrayList<>(
            List.of(
                withFilter(rig, "blocking", false, ""),
                withFilter(rig, "guarded", true, WebApplications.GUARD),
                WebApplications.wrapped(
                    withFilter(rig, "wrapped", true, WebApplications.OWN_ERRORS)),
                withFilter(rig, "dynamic", true, WebApplications.SERVLET)));
    if (container.startsWith("jetty")) {
      String servlet = WebApplications.folderServlet(container.replace("jetty-", ""), rig.origin);
      more.add(withFilter(rig, "mounted", true, WebApplications.GUARD + servlet));
    }
    program =
        Containers.deploy(
            rig.folder, container, Program.THIS_JAVA, root, 0, more.toArray(Path[]::new));
    port = Containers.portOf(program);
    assertThat(get("/home.txt").text()).as(program.output()).isEqualTo("home");
  }

  @AfterParameterizedClassInvocation
  static void stop() throws Exception {
    try (Rig closing = rig;
        Program running = program) {
      assertThat(running.output()).doesNotContain("SEVERE", "IllegalStateException");
    }
  }

  @AfterEach
  void hangUp() throws IOException {
    mirrorAnswers.countDown();
    for (Socket socket : sockets) {
      socket.close();
    }
    sockets.clear();
  }

  private boolean isTomcat() {
    return container.startsWith("tomcat");
  }

  private static Http.Answer get(String target, String... headers) throws IOException {
    return Http.send(port, "GET", target, headers);
  }

  private void open(int count, String target) throws IOException {
    for (int i = 0; i < count; i++) {
      sockets.add(Http.open(port, "GET", target, CLIENT));
    }
  }

  /** Each has begun, and yet the site answers; and the first has not been given up meanwhile. */
  private void stallAndFinish() throws IOException {
    for (Socket socket : sockets) {
      socket.setSoTimeout(20_000); // before a held worker would give its client up
      assertThat(Http.Head.read(socket.getInputStream()).word(1)).isEqualTo("200");
    }
    assertThat(get("/home.txt").text()).isEqualTo("home");
    assertThat(LARGE.equals(new String(sockets.get(0).getInputStream().readAllBytes(), UTF_8)))
        .isTrue();
    hangUp();
  }

  /** Has the mirror keep silent about a new file, until {@link #mirrorAnswers}. */
  private void publishUnknown(String name, String content) throws IOException {
    rig.publish(name, content);
    mirror.behaviour =
        call -> {
          if (call.target.contains("new")) {
            mirrorAnswers.await();
          }
          call.serve();
        };
  }

  private static void awaitQuestionAbout(String name) throws Exception {
    Eventually.holds(() -> assertThat(mirror.calls).anyMatch(call -> call.target.endsWith(name)));
  }

  @Test
  void stalledDownloadsOfTheSitesOwnFileHoldNoWorker() throws Exception {
    open(500, "/pub/own.iso");
    stallAndFinish();
    if (!isTomcat()) {
      open(MORE_THAN_WORKERS, "/mounted/pub/own.iso");
      stallAndFinish();
    }
    // The filter would have added this header, had it sent the file.
    assertThat(get(isTomcat() ? "/pub/own.iso" : "/mounted/pub/own.iso").header("Cache-Control"))
        .isNull();
  }

  @Test
  void stalledDownloadsThatTheFilterSendsHoldNoWorker() throws Exception {
    open(500, "/pub/lone.iso");
    stallAndFinish();
    open(MORE_THAN_WORKERS, "/dynamic/pub/lone.iso");
    stallAndFinish();

    Path descriptors = Path.of("/proc/" + program.pid() + "/fd");
    assumeTrue(Files.isDirectory(descriptors));
    Eventually.holds(() -> assertThat(descriptors.toFile().list().length).isLessThan(200));
  }

  @Test
  void theFileTakesThePlaceOfSendErrorButNotOfAPageWithThatStatus() throws Exception {
    Http.Answer file = get("/wrapped/pub/lone.iso");
    assertThat(file.status()).isEqualTo(200);
    assertThat(LARGE.equals(file.text())).isTrue();
    for (String way : List.of("stream", "writer")) {
      Http.Answer page = get("/wrapped/pub/lone.iso?" + way);
      assertThat(page.status()).as(way).isEqualTo(404);
      assertThat(page.text()).as(way).isEqualTo("no page");
    }
  }

  @Test
  void anEarlierFilterMayWrapTheResponse() throws Exception {
    open(MORE_THAN_WORKERS, "/wrapped/pub/lone.iso");
    stallAndFinish();

    String keep = "X-Keep: 1";
    assertThat(LARGE.equals(get("/wrapped/pub/lone.iso", keep).text())).isTrue();
    String report = "/wrapped/pub/?mirrormeasure";
    assertThat(Http.send(port, "POST", report, CLIENT, keep, "Content-Length: 0").text())
        .contains("Send JSON");
  }

  @Test
  void withoutAsyncSupportTomcatSendsTheFileAndJettyWarns() throws Exception {
    int logged = program.output().length();
    open(isTomcat() ? MORE_THAN_WORKERS : 1, "/blocking/pub/lone.iso");
    stallAndFinish();

    assertThat(program.output().substring(logged).contains("Set async-supported"))
        .isEqualTo(!isTomcat());
    for (String site : List.of("", "/blocking")) {
      assertThat(get(site + "/pub/lone.iso", "Range: bytes=7-99999").text())
          .isEqualTo(LARGE.substring(7, 100_000));
    }
  }

  @Test
  void requestsWaitForMirrorsOnNoWorker() throws Exception {
    publishUnknown("new.iso", "abc");
    mirror.put("new.iso", "abc");
    open(MORE_THAN_WORKERS, "/pub/new.iso");
    awaitQuestionAbout("new.iso");

    assertThat(get("/home.txt").text()).isEqualTo("home");
    mirrorAnswers.countDown();

    for (Socket socket : sockets) {
      assertThat(Http.receive(socket, "GET").location()).isEqualTo(mirror.url() + "new.iso");
    }
  }

  @Test
  void afterWaitingInVainTheSiteOrTheFilterServesOnNoWorker() throws Exception {
    int logged = program.output().length();
    publishUnknown("new-lone.iso", LARGE);
    publishUnknown("new-page", "abc");
    open(MORE_THAN_WORKERS, "/pub/new-lone.iso");
    open(MORE_THAN_WORKERS, "/dynamic/pub/new-lone.iso");
    Socket page = Http.open(port, "GET", "/dynamic/pub/new-page", CLIENT);
    Socket whole = Http.open(port, "GET", "/dynamic/pub/new-lone.iso", CLIENT);
    awaitQuestionAbout("new-page");

    mirrorAnswers.countDown();

    assertThat(LARGE.equals(Http.receive(whole, "GET").text())).isTrue();
    assertThat(Http.receive(page, "GET").text()).isEqualTo("site");
    stallAndFinish();
    assertThat(program.output().substring(logged)).doesNotContain("holds a worker");
  }

  @Test
  void waitingSkipsNoLaterFilterAndLeavesWorkersOver() throws Exception {
    publishUnknown("new-secret", "abc");
    open(MORE_THAN_WORKERS, "/guarded/pub/new-secret");
    awaitQuestionAbout("new-secret");

    assertThat(get("/home.txt").text()).isEqualTo("home");
    mirrorAnswers.countDown();

    for (Socket socket : sockets) {
      assertThat(Http.receive(socket, "GET").status()).isEqualTo(403);
    }
  }

  @Test
  void slowUploadsHoldNoWorker() throws Exception {
    String report = "/pub/?mirrormeasure";
    for (int i = 0; i < MORE_THAN_WORKERS; i++) {
      sockets.add(Http.open(port, "POST", report, CLIENT, "Content-Length: 2"));
      sockets.get(i).getOutputStream().write('{');
    }
    assertThat(get("/home.txt").text()).isEqualTo("home");

    for (Socket socket : sockets) {
      socket.getOutputStream().write('}');
      assertThat(Http.receive(socket, "POST").status()).isEqualTo(400);
    }
    for (String site : List.of("", "/blocking")) {
      Socket socket = Http.open(port, "POST", site + report, CLIENT, "Content-Length: 20000");
      socket.getOutputStream().write(new byte[20_000]);
      assertThat(Http.receive(socket, "POST").status()).isEqualTo(413);
      assertThat(Http.send(port, "POST", site + report, CLIENT, "Content-Length: 0").status())
          .isEqualTo(400);
    }
  }

  @Test
  void sessionIdNeverReachesAMirror() throws Exception {
    rig.publish("x;v=1", "abc");
    mirror.put("x;v=1", "abc");

    for (String id : List.of("", ";jsessionid=1A.n0", isTomcat() ? ";SID=1A" : ";JSESSIONID=1A")) {
      assertThat(get("/pub/x;v=1" + id + "?a=b", CLIENT).location())
          .isEqualTo(mirror.url() + "x;v=1?a=b");
      assertThat(get("/pub/lone.iso" + id, CLIENT, "Range: bytes=0-0").status()).isEqualTo(206);
    }
  }

  @Test
  void documentsNameTheHostThatTheContainerKnows() throws Exception {
    String metalink = "/pub/lone.iso.meta4";
    assertThat(get(metalink, "Host: [::1]:81").text()).contains(">http://[::1]:81/pub/lone.iso<");
    if (!isTomcat()) {
      return;
    }
    String https = "X-Forwarded-Proto: https";
    String host = "X-Forwarded-Host: dl.example";
    assertThat(get(metalink, CLIENT, host, https).text()).contains(">https://dl.example/pub/");
    assertThat(get(metalink, CLIENT, host).text()).contains(">http://dl.example/pub/");
    assertThat(get(metalink, CLIENT, host + ":8443", https).text())
        .contains(">https://dl.example:8443/pub/");
  }
}
