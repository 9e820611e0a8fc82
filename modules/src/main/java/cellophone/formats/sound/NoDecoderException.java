package cellophone.formats.sound;

import java.io.IOException;

/** A scanner's finding that a file needs the {@link SoundConverter}. */
final class NoDecoderException extends IOException {
  private static final long serialVersionUID = 1;

  /** The format is named in words that can follow "it is". */
  NoDecoderException(String format) {
    super("it is " + format);
  }
}
