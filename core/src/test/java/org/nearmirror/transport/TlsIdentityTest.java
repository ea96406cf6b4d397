package org.nearmirror.transport;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.nearmirror.file.InputException;
import org.nearmirror.testing.Needs;

class TlsIdentityTest {
  @TempDir static Path folder;

  @BeforeAll
  static void makeKeys() throws Exception {
    openssl("genrsa -out rsa.key 2048");
    openssl("rsa -in rsa.key -traditional -out rsa-pkcs1.key");
    openssl("ecparam -name prime256v1 -genkey -out p256.key"); // as acme.sh does
    openssl("ecparam -name prime256v1 -genkey -out other.key");
    openssl("pkey -in p256.key -out p256-pkcs8.key");
    openssl("ecparam -name secp384r1 -genkey -noout -out p384.key");
    openssl("genpkey -algorithm ed25519 -out ed.key");
    openssl("pkey -in p256.key -aes128 -passout pass:word -out locked.key");
    openssl("ec -in p256.key -aes128 -passout pass:word -out locked-sec1.key");
    for (String name : new String[] {"rsa", "p256", "p384", "ed"}) {
      openssl("req -x509 -key %s.key -subj /CN=%s -out %s.crt".formatted(name, name, name));
    }
    openssl("x509 -in rsa.crt -outform der -out rsa.der");
    Files.writeString(
        folder.resolve("cut.crt"), text("p256.crt") + text("rsa.crt").substring(0, 300));
    Files.writeString(folder.resolve("garbled.crt"), text("p256.crt").replaceFirst("\nM", "\nA"));
    Files.writeString(folder.resolve("empty.key"), "");
  }

  private static void openssl(String arguments) throws Exception {
    Process process =
        new ProcessBuilder(
                Stream.concat(
                        Stream.of(Needs.program("openssl").toString()),
                        Stream.of(arguments.split(" ")))
                    .toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  private static String text(String name) throws IOException {
    return Files.readString(folder.resolve(name));
  }

  private static TlsIdentity read(String certificate, String key) {
    return TlsIdentity.read(folder.resolve(certificate), folder.resolve(key));
  }

  @ParameterizedTest
  @CsvSource({
    "rsa, rsa.key, BEGIN PRIVATE KEY",
    "rsa, rsa-pkcs1.key, BEGIN RSA PRIVATE KEY",
    "p256, p256.key, BEGIN EC PARAMETERS",
    "p256, p256-pkcs8.key, BEGIN PRIVATE KEY",
    "p384, p384.key, BEGIN EC PRIVATE KEY",
    "ed, ed.key, BEGIN PRIVATE KEY"
  })
  void eachFormOfKeyIsRead(String name, String key, String form) throws IOException {
    assertThat(text(key)).contains(form);
    assertThat(read(name + ".crt", key).toString()).startsWith("CN=" + name + ", valid until 2");
  }

  @ParameterizedTest
  @CsvSource({"6, 36", "45, 270", "90, 504", "3650, 504"})
  void isOverdueOnlyWellAfterToolsWouldHaveRenewedIt(int days, int hoursLeft) throws Exception {
    openssl("req -x509 -key p256.key -subj /CN=a -days %d -out life.crt".formatted(days));
    TlsIdentity identity = read("life.crt", "p256.key");
    Instant due = identity.end().minus(Duration.ofHours(hoursLeft));

    assertThat(identity.isOverdueAt(due.minusSeconds(60))).isFalse();
    assertThat(identity.isOverdueAt(due.plusSeconds(60))).isTrue();
  }

  @Test
  void oneFileMayHoldAllAndBeSavedByWindows() throws IOException {
    String all = "Bag Attributes\n" + text("p256.key") + "\n" + text("p256.crt") + text("rsa.crt");
    Files.writeString(folder.resolve("all.pem"), all.replace("\n", " \r\n"), UTF_16);

    assertThat(read("all.pem", "all.pem").chain())
        .extracting(certificate -> certificate.getSubjectX500Principal().getName())
        .containsExactly("CN=p256", "CN=rsa");
  }

  @ParameterizedTest
  @CsvSource({
    "p256.crt, other.key, other.key: is not the key of the first certificate",
    "p256.crt, p384.key, p384.key: is not the key",
    "p256.crt, rsa.key, rsa.key: is not the key",
    "rsa.crt, p256.key, p256.key: is not the key",
    "p256.crt, locked.key, locked.key:1: the key has a passphrase",
    "p256.crt, locked-sec1.key, locked-sec1.key:1: the key has a passphrase",
    "p256.key, p256.crt, p256.key: has no line",
    "rsa.der, rsa.key, name a PEM file like fullchain.pem",
    "p256.crt, empty.key, name a PEM file like privkey.pem",
    "p256.crt, missing.key, no such file",
    "cut.crt, p256.key, is damaged or cut off",
    "garbled.crt, p256.key, garbled.crt:1: "
  })
  void aBadPairIsRefusedWithItsCause(String certificate, String key, String message) {
    assertThatThrownBy(() -> read(certificate, key))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }
}
