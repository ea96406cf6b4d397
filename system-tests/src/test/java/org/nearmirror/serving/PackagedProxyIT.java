package org.nearmirror.serving;

import static org.assertj.core.api.Assertions.assertThat;
import static org.nearmirror.serving.Rig.CLIENT;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.nearmirror.testing.Eventually;

/** What takes a JVM of its own to show: a small heap, and a trust store. */
class PackagedProxyIT extends WithRig {

  @Test
  void fourGigabytesAndTwoHundredSlowClientsPassThroughA64MegabyteHeap() throws Exception {
    byte[] block = new byte[1 << 20];
    new Random(1).nextBytes(block);
    FakeMirror mirror = rig.mirror("big");
    mirror.behaviour =
        call -> {
          call.sendHead(200, List.of("Content-Length: " + 4096L * block.length));
          for (int i = 0; i < 4096; i++) {
            call.out.write(block);
          }
        };
    rig.rank(mirror)
        .startJar(
            "mode = proxy, latency { timeout-floor = 20s, timeout-ceiling = 20s }",
            "-Xmx64m",
            "-XX:+ExitOnOutOfMemoryError");
    List<Socket> slow = new ArrayList<>();
    try {
      for (int i = 0; i < 200; i++) {
        slow.add(download());
      }
      try (Socket fast = download()) {
        byte[] received = new byte[block.length];
        for (int i = 0; i < 4096; i++) {
          assertThat(fast.getInputStream().readNBytes(received, 0, received.length))
              .isEqualTo(block.length);
          assertThat(Arrays.mismatch(received, block)).isEqualTo(-1);
          // Each slow client takes a megabyte now and then.
          if (i % 8 == 0) {
            slow.get(i / 8 % 200).getInputStream().readNBytes(received, 0, received.length);
            assertThat(Arrays.mismatch(received, block)).isEqualTo(-1);
          }
        }
        assertThat(fast.getInputStream().read()).isEqualTo(-1);
      }
      assertThat(mirror.calls).hasSize(201);
      assertThat(rig.jarLog()).doesNotContain("WARN", "OutOfMemory");
    } finally {
      for (Socket client : slow) {
        client.close();
      }
    }
    Eventually.holds(() -> assertThat(mirror.openConnections()).isLessThanOrEqualTo(1));
  }

  private Socket download() throws IOException {
    Socket socket = Http.open(rig.port(), "GET", "/pub/big", CLIENT);
    assertThat(Http.Head.read(socket.getInputStream()).word(1)).isEqualTo("200");
    return socket;
  }

  @Test
  void onlyAMirrorWithATrustedCertificateForItsNameIsUsed() throws Exception {
    KeyStore trusted = KeyStore.getInstance("PKCS12");
    trusted.load(null, null);
    FakeMirror unknown = secureMirror("unknown", "IP:127.0.0.1", null);
    FakeMirror misnamed = secureMirror("misnamed", "DNS:other.invalid", trusted);
    FakeMirror good = secureMirror("good", "IP:127.0.0.1", trusted);
    Path trustStore = rig.folder.resolve("trusted.p12");
    try (OutputStream out = Files.newOutputStream(trustStore)) {
      trusted.store(out, Certificates.PASSWORD.toCharArray());
    }
    rig.rank(unknown, misnamed, good)
        .startJar(
            "mode = proxy",
            "-Djavax.net.ssl.trustStore=" + trustStore,
            "-Djavax.net.ssl.trustStorePassword=" + Certificates.PASSWORD);

    assertThat(rig.get("/pub/f", CLIENT).text()).isEqualTo("good".repeat(500_000));
    assertThat(rig.status("unknown").get("reason").getAsString()).contains("TLS");
    assertThat(rig.status("misnamed").get("reason").getAsString()).contains("TLS");

    FakeMirror plain = rig.mirror("plain");
    good.behaviour = call -> call.reply(302, "", "Location: " + plain.url());
    rig.configure(Rig.PROBES);
    Eventually.holds(
        () ->
            assertThat(rig.status("good").get("reason").getAsString())
                .contains("from HTTPS to HTTP"));
    assertThat(plain.calls).isEmpty();
  }

  private FakeMirror secureMirror(String id, String name, KeyStore trusted) throws Exception {
    FakeMirror mirror = rig.adopt(new FakeMirror(id, Certificates.listen(rig, id, name)));
    if (trusted != null) {
      try (InputStream pem = Files.newInputStream(rig.folder.resolve(id + ".crt"))) {
        trusted.setCertificateEntry(
            id, CertificateFactory.getInstance("X.509").generateCertificate(pem));
      }
    }
    mirror.put("f", id.repeat(500_000));
    return mirror;
  }
}
