package org.nearmirror.transport;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.nearmirror.file.InputException;
import org.nearmirror.file.LineReader;

/** A server's chain of certificates, its own first, and the private key that belongs to it. */
public record TlsIdentity(List<X509Certificate> chain, PrivateKey key) {
  private static final int MAX_CHARACTERS = 1 << 18;
  private static final Duration LONGEST_NOTICE = Duration.ofDays(21);
  private static final String BEGIN = "-----BEGIN ";
  private static final String PKCS_8 = "PRIVATE KEY";
  private static final Map<String, String> SIGNATURES =
      Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");
  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_0 = {2, 1, 0};

  /** What stands between a BEGIN and an END line. */
  private record Block(Path file, int line, String label, String base64) {
    byte[] bytes() {
      try {
        return Base64.getDecoder().decode(base64);
      } catch (IllegalArgumentException e) {
        throw damaged();
      }
    }

    InputException damaged() {
      return new InputException(
          file, line, InputException.quote(label) + " is damaged or cut off; copy the file again");
    }
  }

  /**
   * Reads two PEM files, which may be the same one. The key may be in PKCS#8, PKCS#1 or SEC1 form.
   *
   * @throws InputException unless both are whole and belong together
   */
  public static TlsIdentity read(Path certificateFile, Path keyFile) {
    List<X509Certificate> chain =
        blocks(certificateFile, "CERTIFICATE", "fullchain.pem").stream()
            .map(TlsIdentity::certificate)
            .toList();
    PublicKey publicKey = chain.get(0).getPublicKey();
    String algorithm = SIGNATURES.get(publicKey.getAlgorithm());
    if (algorithm == null) {
      throw new InputException(
          certificateFile, "is for a " + publicKey.getAlgorithm() + " key; use RSA or EC");
    }
    Block block = blocks(keyFile, PKCS_8, "privkey.pem").get(0);
    if (block.label().startsWith("ENCRYPTED") || block.base64().contains("ENCRYPTED")) {
      throw new InputException(
          keyFile,
          block.line(),
          "the key has a passphrase; remove it with: openssl pkey -in KEY -out NEW");
    }
    byte[] pkcs8 = block.label().equals(PKCS_8) ? block.bytes() : wrap(block.bytes(), publicKey);
    try {
      PrivateKey key =
          KeyFactory.getInstance(publicKey.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
      Signature signature = Signature.getInstance(algorithm);
      signature.initSign(key);
      signature.update(publicKey.getEncoded());
      byte[] signed = signature.sign();
      signature.initVerify(publicKey);
      signature.update(publicKey.getEncoded());
      if (signature.verify(signed)) {
        return new TlsIdentity(chain, key);
      }
    } catch (GeneralSecurityException | RuntimeException expected) {
      // A key of another kind, curve or length fails in one of many ways.
    }
    throw new InputException(
        keyFile,
        "is not the key of the first certificate in "
            + certificateFile
            + "; name the two files of one pair, with the server's own certificate first");
  }

  public Instant end() {
    return chain.get(0).getNotAfter().toInstant();
  }

  public boolean isValidAt(Instant time) {
    return !time.isBefore(chain.get(0).getNotBefore().toInstant()) && !time.isAfter(end());
  }

  /**
   * Whether it should have been renewed by now. Tools that renew by themselves do so when a third
   * of its life is left, and a certificate may live for six days or for years.
   */
  public boolean isOverdueAt(Instant time) {
    Duration life = Duration.between(chain.get(0).getNotBefore().toInstant(), end());
    Duration left = Duration.between(time, end());
    return left.compareTo(LONGEST_NOTICE) < 0 && left.compareTo(life.dividedBy(4)) < 0;
  }

  /** Leaves the key out. */
  @Override
  public String toString() {
    return chain.get(0).getSubjectX500Principal() + ", valid until " + end();
  }

  /** Returns the blocks whose label ends so; at least one. */
  private static List<Block> blocks(Path file, String kind, String usualName) {
    List<String> lines;
    try (LineReader reader = LineReader.open(file)) {
      lines = reader.rest(MAX_CHARACTERS).lines().map(String::strip).toList();
    }
    List<Block> blocks = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      if (lines.get(i).startsWith(BEGIN)) {
        String label = lines.get(i).substring(BEGIN.length()).replace("-", "");
        List<String> rest = lines.subList(i + 1, lines.size());
        int length = rest.indexOf("-----END " + label + "-----");
        Block block =
            new Block(file, i + 1, label, String.join("", rest.subList(0, Math.max(0, length))));
        if (length < 0) {
          throw block.damaged();
        }
        if (label.endsWith(kind)) {
          blocks.add(block);
        }
        i += length;
      }
    }
    if (blocks.isEmpty()) {
      throw new InputException(
          file, "has no line \"" + BEGIN + kind + "-----\"; name a PEM file like " + usualName);
    }
    return blocks;
  }

  private static X509Certificate certificate(Block block) {
    try {
      return (X509Certificate)
          CertificateFactory.getInstance("X.509")
              .generateCertificate(new ByteArrayInputStream(block.bytes()));
    } catch (CertificateException e) {
      throw block.damaged();
    }
  }

  /**
   * PKCS#8 is a PKCS#1 or SEC1 key behind the name of its algorithm and curve (RFC 5208), and a
   * public key starts with that same name (RFC 5280, section 4.1).
   */
  private static byte[] wrap(byte[] bareKey, PublicKey publicKey) {
    byte[] encoded = publicKey.getEncoded();
    int start = 2 + (encoded[1] < 0 ? encoded[1] & 0x7f : 0);
    byte[] algorithm = Arrays.copyOfRange(encoded, start, start + 2 + (encoded[start + 1] & 0x7f));
    return der(SEQUENCE, VERSION_0, algorithm, der(OCTET_STRING, bareKey));
  }

  private static byte[] der(int tag, byte[]... parts) {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(content::writeBytes);
    int length = content.size();
    ByteBuffer value = ByteBuffer.allocate(4 + length).put((byte) tag);
    if (length > 0xff) {
      value.put((byte) 0x82).put((byte) (length >> 8));
    } else if (length > 0x7f) {
      value.put((byte) 0x81);
    }
    value.put((byte) length).put(content.toByteArray());
    return Arrays.copyOf(value.array(), value.position());
  }
}
