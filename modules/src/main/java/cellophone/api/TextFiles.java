package cellophone.api;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;

/** Reads text files as editors and spreadsheets save them. */
public final class TextFiles {
  private TextFiles() {}

  /**
   * The file's text, with every line ending as {@code \n}.
   *
   * @throws IOException with a message fit for the user, also if it is larger than the limit
   */
  public static String read(Path file, int maxBytes) throws IOException {
    return decode(bytes(file, maxBytes));
  }

  /**
   * Opens a file of any length for streaming. It must be UTF-8, or UTF-16 with a byte-order mark.
   */
  public static BufferedReader reader(Path file) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(file));
    in.mark(3);
    int first = in.read();
    in.reset();
    in.skipNBytes(first == 0xEF ? 3 : 0);
    return new BufferedReader(new InputStreamReader(in, first >= 0xFE ? UTF_16 : UTF_8));
  }

  /**
   * The file's bytes.
   *
   * @throws IOException with a message fit for the user, also if it is larger than the limit
   */
  public static byte[] bytes(Path file, int maxBytes) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      checkSize(Files.size(file), maxBytes);
      return bytes(in, maxBytes);
    } catch (FileSystemException e) {
      throw new IOException(reason(e), e);
    }
  }

  /** The rest of the stream, under the same limit. */
  public static byte[] bytes(InputStream in, int maxBytes) throws IOException {
    byte[] bytes = in.readNBytes(maxBytes + 1);
    checkSize(bytes.length, maxBytes);
    return bytes;
  }

  private static void checkSize(long size, int maxBytes) throws IOException {
    if (size > maxBytes) {
      throw new IOException("the file is larger than the limit of " + (maxBytes >> 20) + " MB");
    }
  }

  /** The reason for an I/O failure, for the user and without the name of the file. */
  public static String reason(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "there is no such file or folder";
    } else if (failure instanceof AccessDeniedException) {
      return "permission is denied";
    } else if (failure instanceof FileAlreadyExistsException e) {
      return "the file " + e.getFile() + " is in the way";
    }
    String reason = failure instanceof FileSystemException e ? e.getReason() : failure.getMessage();
    return reason == null ? failure.getClass().getSimpleName() : reason;
  }

  /**
   * Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
   * Every line ending becomes {@code \n}.
   */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, charset(bytes));
    int start = 0;
    while (start < text.length() && text.charAt(start) == '\uFEFF') {
      start++;
    }
    int end = text.endsWith("\u001A") ? text.length() - 1 : text.length(); // DOS's end of file
    return text.substring(start, end).replace("\r\n", "\n").replace('\r', '\n');
  }

  /**
   * The encoding that {@link #decode} reads. Libraries that detect a charset guess by statistics,
   * and take short texts such as "café" for Chinese or Cyrillic. These three encodings can be told
   * apart by rule.
   */
  public static Charset charset(byte[] bytes) {
    if (bytes.length >= 2) {
      int first = bytes[0] & 0xFF;
      int second = bytes[1] & 0xFF;
      if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
        return UTF_16LE;
      } else if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
        return UTF_16BE;
      }
    }
    String utf8 = new String(bytes, UTF_8);
    boolean valid = utf8.indexOf('\uFFFD') < 0 || Arrays.equals(utf8.getBytes(UTF_8), bytes);
    return valid ? UTF_8 : Charset.forName("windows-1252");
  }
}
