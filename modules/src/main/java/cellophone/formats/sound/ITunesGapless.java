package cellophone.formats.sound;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * iTunes' {@code iTunSMPB} comment, which says where the sound lies within the encoded frames.
 *
 * @param delay the samples before the sound
 * @param padding the samples after it
 * @param frames its length; 0 if the writer left that out
 */
record ITunesGapless(int delay, int padding, long frames) {
  private static final Pattern COMMENT =
      Pattern.compile(
          "iTunSMPB.{0,12}?\\p{XDigit}{8} 0000(\\p{XDigit}{4}) 0000(\\p{XDigit}{4}) 0(\\p{XDigit}{15})",
          Pattern.DOTALL);

  /** Searches the bytes of a tag, as Latin-1. Dropping the zeros makes UTF-16 match as well. */
  static Optional<ITunesGapless> find(String tag) {
    Matcher fields = COMMENT.matcher(tag.replace("\0", ""));
    return fields.find()
        ? Optional.of(
            new ITunesGapless(
                Integer.parseInt(fields.group(1), 16),
                Integer.parseInt(fields.group(2), 16),
                Long.parseLong(fields.group(3), 16)))
        : Optional.empty();
  }
}
