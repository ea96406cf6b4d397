package org.nearmirror.serving;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.nearmirror.serving.Rig.CLIENT;
import static org.nearmirror.serving.Rig.named;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.apache.hc.core5.ssl.SSLContexts;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.nearmirror.example.Program;
import org.nearmirror.testing.Eventually;
import org.nearmirror.transport.TlsIdentity;

/** One standalone server, set up to face the world. */
@Execution(ExecutionMode.CONCURRENT)
class StandaloneIT {
  private static final String PAGE = "Origin: https://www.example.org";
  private static final int LARGE = 12 << 20;

  private static Rig rig;
  private static int tlsPort;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    rig = new Rig(Adapter.NO_SITE, folder);
    Certificates.make(rig, "old");
    Certificates.make(rig, "new");
    Certificates.link(rig, "fullchain.pem", "old.crt");
    Certificates.link(rig, "privkey.pem", "old.key");
    Files.write(rig.origin.resolve("large.bin"), new byte[LARGE]);
    rig.publish("a.iso", "an image");
    rig.table(
            List.of(named("a").set("url", "http://a.invalid/m/", "https://a.invalid/m/")),
            "192.0.2.0/24 a")
        .startJar(
            """
            origin { root = origin, patterns = [large.bin] }, documents.mirrors = true
            server {
              cors-origins = ["https://www.example.org"], health-path = /healthz, front-page = true
              idle-timeout = 2s, tls { certificate = fullchain.pem, key = privkey.pem, port = 0 }
            }
            """,
            "-Xmx64m");
    tlsPort = Certificates.port(rig);
  }

  @AfterAll
  static void stop() throws Exception {
    rig.close();
  }

  private static String curlTrusting(String certificate) throws Exception {
    return rig.run(
        "curl",
        "-sSi",
        "--cacert",
        certificate,
        "-H",
        CLIENT,
        "https://127.0.0.1:" + tlsPort + "/pub/a.iso");
  }

  @Test
  void curlIsRedirectedByHttp2BeforeDuringAndAfterARenewal() throws Exception {
    String[] redirect = {"HTTP/2 302", "location: https://a.invalid/m/a.iso"};
    Eventually.holds(() -> assertThat(curlTrusting("old.crt")).contains(redirect));

    rig.run("openssl", "x509 -in old.crt -signkey old.key -days 0 -out expired.crt".split(" "));
    Certificates.link(rig, "fullchain.pem", "expired.crt");
    Eventually.holds(() -> assertThat(rig.jarLog()).contains("has expired"));
    assertThat(curlTrusting("old.crt")).contains(redirect);

    Certificates.link(rig, "fullchain.pem", "new.crt");
    Eventually.holds(() -> assertThat(rig.jarLog()).contains("is not the key of"));
    assertThat(rig.problems()).contains("is not the key of", "the last good certificate stays");
    assertThat(curlTrusting("old.crt")).contains(redirect);

    Certificates.link(rig, "privkey.pem", "new.key");
    Eventually.holds(() -> assertThat(curlTrusting("new.crt")).contains(redirect));
    assertThat(rig.jarLog()).containsOnlyOnce("is not the key of");
    Eventually.holds(() -> assertThat(rig.problems()).doesNotContain("certificate"));
  }

  private static SSLSocket connect(String protocol) throws Exception {
    KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
    trusted.load(null, null);
    for (String name : List.of("old", "new")) {
      TlsIdentity identity =
          TlsIdentity.read(rig.folder.resolve(name + ".crt"), rig.folder.resolve(name + ".key"));
      trusted.setCertificateEntry(name, identity.chain().get(0));
    }
    SSLSocket socket =
        (SSLSocket)
            SSLContexts.custom()
                .loadTrustMaterial(trusted, null)
                .build()
                .getSocketFactory()
                .createSocket("127.0.0.1", tlsPort);
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setApplicationProtocols(new String[] {protocol});
    socket.setSSLParameters(parameters);
    socket.setSoTimeout(30_000);
    return socket;
  }

  @Test
  void aClientMayOfferOnlyHttp10AsCurlDoes() throws Exception {
    try (Socket socket = connect("http/1.0")) {
      socket.getOutputStream().write("GET /healthz HTTP/1.0\r\n\r\n".getBytes(UTF_8));
      assertThat(Http.Head.read(socket.getInputStream()).word(1)).isEqualTo("200");
    }
  }

  /** Asks for a path on 100 streams and opens no window. Returns how many were not refused. */
  private static int askByHttp2(Socket socket, String path) throws IOException {
    byte headers = 1;
    byte reset = 3;
    byte settings = 4;
    byte[] get =
        ("\202\207\001\001x\004" + (char) path.length() + path).getBytes(ISO_8859_1); // HPACK
    ByteBuffer frames = ByteBuffer.allocate(8 << 10);
    frames.put("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(UTF_8));
    frames.putInt(settings).put((byte) 0).putInt(0);
    for (int stream = 1; stream < 200; stream += 2) {
      frames.putInt(get.length << 8 | headers).put((byte) 5).putInt(stream).put(get);
    }
    socket.getOutputStream().write(frames.array(), 0, frames.position());
    DataInputStream in = new DataInputStream(socket.getInputStream());
    int answered = 0;
    for (int refused = 0; answered + refused < 100; ) {
      int lengthAndType = in.readInt();
      in.skipNBytes(5 + (lengthAndType >>> 8));
      answered += (byte) lengthAndType == headers ? 1 : 0;
      refused += (byte) lengthAndType == reset ? 1 : 0;
    }
    return answered;
  }

  @Test
  void stalledHttp2DownloadsCannotFillTheHeap() throws Exception {
    List<Socket> sockets = new ArrayList<>();
    try {
      for (int i = 0; i < 12; i++) {
        sockets.add(connect("h2"));
        assertThat(askByHttp2(sockets.get(i), "/pub/large.bin")).isPositive();
      }
    } finally {
      for (Socket socket : sockets) {
        socket.close();
      }
    }
    // Neither those nor quick answers stay counted.
    for (int i = 0; i < 3; i++) {
      Eventually.holds(
          () -> {
            try (Socket socket = connect("h2")) {
              assertThat(askByHttp2(socket, "/healthz")).isEqualTo(100);
            }
          });
    }
    assertThat(rig.jarLog()).doesNotContain("OutOfMemoryError").contains("The heap has room for");
  }

  @Test
  void checkRefusesACountryRuleThatTheTableCannotKeep() throws Exception {
    Path config =
        Files.writeString(
            rig.folder.resolve("countries.conf"),
            "nearmirror { table = mirrors.nmt, mirrors.a.exclude-countries = [FR] }");
    try (Program check =
        Program.start(
            rig.folder,
            Program.java(Program.THIS_JAVA),
            "-jar",
            Program.SERVER,
            "--check",
            config)) {
      assertThat(check.finish()).as(check.output()).isEqualTo(1);
      assertThat(check.output())
          .contains("countries.conf", "\"a\"", "--geo")
          .doesNotContain("is sound");
    }
  }

  @Test
  void aNamedOriginMayReadEveryKindOfAnswer() throws Exception {
    for (String target : List.of("/pub/a.iso", "/pub/a.iso.meta4", "/pub/none", "/elsewhere")) {
      Http.Answer answer = rig.get(target, CLIENT, PAGE);
      assertThat(answer.head().headers("Access-Control-Allow-Origin"))
          .as(target)
          .containsExactly("https://www.example.org");
      assertThat(answer.header("Access-Control-Expose-Headers")).isEqualTo("*");
    }
    Http.Answer other = rig.get("/pub/a.iso", "Origin: https://www.example.org.invalid");
    assertThat(other.header("Access-Control-Allow-Origin")).isNull();
    assertThat(other.head().headers("Vary")).contains("Origin");

    Http.Answer preflight =
        Http.send(
            rig.port(),
            "OPTIONS",
            "/pub/a.iso",
            PAGE,
            "Access-Control-Request-Method: GET",
            "Access-Control-Request-Headers: if-range,range");
    assertThat(preflight.status()).isEqualTo(204);
    assertThat(preflight.header("Access-Control-Allow-Origin"))
        .isEqualTo("https://www.example.org");
    assertThat(preflight.header("Access-Control-Allow-Headers")).isEqualTo("if-range,range");
  }

  @Test
  void itHasAHealthPathAFrontPageAndPlainErrors() throws Exception {
    assertThat(rig.get("/healthz").text()).isEqualTo("ok\n");
    assertThat(rig.get("/").text()).contains("<code>/pub/</code>", "href=\"/pub/?mirrors\"");
    assertThat(rig.get("/elsewhere", "Accept: text/html").text()).isEqualTo("404 Not Found\n");
    assertThat(rig.get("/pub/%zz").text()).isEqualTo("400 Bad Request\n");
    assertThat(rig.get("/", "X-Long: " + "x".repeat(9000)).status()).isEqualTo(431);
  }

  @Test
  void silentConnectionsAndSlowHeadersAreClosed() throws Exception {
    InetAddress here = InetAddress.getLoopbackAddress();
    try (Socket silent = new Socket(here, rig.port());
        Socket slow = new Socket(here, rig.port());
        Socket slowTls = new Socket(here, tlsPort)) {
      slow.getOutputStream().write("GET /pub/a.iso HTTP/1.1\r\nX-Slow: ".getBytes(UTF_8));
      slowTls.getOutputStream().write(new byte[] {22, 3, 1, 2, 0}); // the start of a long hello
      List<Socket> open = new ArrayList<>(List.of(slow, slowTls));
      for (int i = 0; i < 200 && !open.isEmpty(); i++) {
        Thread.sleep(100);
        open.removeIf(StandaloneIT::refusesAByte);
      }
      assertThat(open).isEmpty();
      silent.setSoTimeout(20_000);
      assertThat(silent.getInputStream().read()).isEqualTo(-1);
    }
  }

  private static boolean refusesAByte(Socket socket) {
    try {
      socket.getOutputStream().write('x');
      return false;
    } catch (IOException closed) {
      return true;
    }
  }

  /** At this pace, the kernel calls the socket writable less often than the idle timeout. */
  @Test
  void aSlowDownloadGoesOnAndAStalledOneIsClosed() throws Exception {
    try (Socket slow = Http.open(rig.port(), "GET", "/pub/large.bin");
        Socket stalled = Http.open(rig.port(), "GET", "/pub/large.bin")) {
      slow.setReceiveBufferSize(64 << 10); // or the kernel grows it, and hides the reading
      InputStream in = slow.getInputStream();
      Http.Head.read(in);
      long read = 0;
      for (int i = 0; i < 65; i++) {
        read += in.readNBytes(20_000).length;
        Thread.sleep(100);
      }
      assertThat(read + in.transferTo(OutputStream.nullOutputStream())).isEqualTo(LARGE);
      assertThatThrownBy(() -> stalled.getInputStream().skipNBytes(LARGE))
          .isInstanceOf(IOException.class);
    }
  }
}
