package cellophone.cluster;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.engine.Refusal;
import cellophone.support.Json;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Encrypts and authenticates each datagram, so that nothing from outside the cluster is parsed.
 * JGroups' own encryption sits above its parser and its discovery, and cannot say why it refuses.
 *
 * <p>A datagram holds the magic, the release and a digest of the shared settings, all in the clear;
 * a nonce; and the payload under AES-GCM.
 */
final class DatagramCipher {
  private static final byte[] MAGIC = "cellophone ".getBytes(US_ASCII);
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BYTES = 16;

  /** PBKDF2 iterations. */
  private static final int ROUNDS = 20_000;

  private final String release;
  private final byte[] header;
  private final SecretKey key;
  private final Cipher cipher;
  private final SecureRandom random = new SecureRandom();

  /** Only machines with the same secret, release and settings can read each other's datagrams. */
  DatagramCipher(String secret, String release, Object settings) {
    this.release = release;
    header = (new String(MAGIC, US_ASCII) + release + "\n" + Json.digest(settings)).getBytes(UTF_8);
    try {
      PBEKeySpec stretched = new PBEKeySpec(("=" + secret).toCharArray(), MAGIC, ROUNDS, 128);
      key =
          new SecretKeySpec(
              SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                  .generateSecret(stretched)
                  .getEncoded(),
              "AES");
      cipher = Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java has these", e);
    }
  }

  synchronized byte[] encrypt(byte[] data, int offset, int length) throws GeneralSecurityException {
    byte[] nonce = new byte[NONCE_BYTES];
    random.nextBytes(nonce);
    byte[] encrypted = Arrays.copyOf(header, header.length + NONCE_BYTES + length + TAG_BYTES);
    System.arraycopy(nonce, 0, encrypted, header.length, NONCE_BYTES);
    cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(8 * TAG_BYTES, nonce));
    cipher.updateAAD(header);
    cipher.doFinal(data, offset, length, encrypted, header.length + NONCE_BYTES);
    return encrypted;
  }

  /** The refusal says how the sender differs from this machine. */
  synchronized byte[] decrypt(byte[] data, int offset, int length) throws Refusal {
    if (length < header.length + NONCE_BYTES + TAG_BYTES
        || !Arrays.equals(data, offset, offset + header.length, header, 0, header.length)) {
      throw new Refusal(explainMismatch(new String(data, offset, Math.min(length, 64), UTF_8)));
    }
    try {
      int start = header.length + NONCE_BYTES;
      cipher.init(
          Cipher.DECRYPT_MODE,
          key,
          new GCMParameterSpec(8 * TAG_BYTES, data, offset + header.length, NONCE_BYTES));
      cipher.updateAAD(header);
      return cipher.doFinal(data, offset + start, length - start);
    } catch (GeneralSecurityException e) {
      throw new Refusal("it has another secret");
    }
  }

  private String explainMismatch(String start) {
    Matcher theirs = Pattern.compile("cellophone ([\\w.() -]{1,32})\n").matcher(start);
    if (!theirs.lookingAt()) {
      return "what it sends is not Cellophone's";
    }
    return theirs.group(1).equals(release)
        ? "its patch has another 'cluster', or another rate, block, buffer or lookahead"
        : "it is release " + theirs.group(1) + ", and this one is " + release;
  }
}
