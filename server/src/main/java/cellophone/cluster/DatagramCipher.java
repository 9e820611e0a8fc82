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
 * Encrypts and signs each datagram, so that nothing of a stranger's is ever parsed. JGroups' own
 * protocols for this sit above its parser and its discovery, and cannot say why they refuse.
 *
 * <p>A datagram is a mark, the release and a digest of the terms, all in the clear; a nonce; and
 * the contents under AES-GCM.
 */
final class DatagramCipher {
  private static final byte[] MAGIC = "cellophone ".getBytes(US_ASCII);
  private static final int NONCE_BYTES = 12;
  private static final int TAG_BYTES = 16;

  /** Each guess at a secret costs this many hashes. */
  private static final int ROUNDS = 20_000;

  private final String release;
  private final byte[] header;
  private final SecretKey key;
  private final Cipher cipher;
  private final SecureRandom random = new SecureRandom();

  /** The terms are what all machines must have alike before they can say anything to each other. */
  DatagramCipher(String secret, String release, Object terms) {
    this.release = release;
    header = (new String(MAGIC, US_ASCII) + release + "\n" + Json.digest(terms)).getBytes(UTF_8);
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
    byte[] sealed = Arrays.copyOf(header, header.length + NONCE_BYTES + length + TAG_BYTES);
    System.arraycopy(nonce, 0, sealed, header.length, NONCE_BYTES);
    cipher.init(Cipher.ENCRYPT_MODE, key, new GCMParameterSpec(8 * TAG_BYTES, nonce));
    cipher.updateAAD(header);
    cipher.doFinal(data, offset, length, sealed, header.length + NONCE_BYTES);
    return sealed;
  }

  /** The refusal says what is wrong with the machine that sent it. */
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
