package cellophone.formats.sound;

import java.io.IOException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The first bytes of each format but MP3, which has none of its own. */
enum Signature {
  WAV("WAV", "(RIF[FX]|RF64|BW64)....(?i:WAVE)|riff.{20}(?i:wave)"),
  AIFF("AIFF", "FORM....AIF[FC]"),
  FLAC("FLAC", "fLaC[\\x00-\\x06\\x80]"),
  OGG("Ogg", "OggS\\x00[\\x00-\\x07]"),
  MP4("M4A or MP4 (AAC or ALAC)", "\\x00...ftyp|^....(moov|mdat|wide)"),
  CAF("CAF (Core Audio)", "caff\\x00\\x01"),
  MATROSKA("WebM or Matroska", "\\x1A\\x45\\xDF\\xA3"),
  WMA("WMA", "\\x30\\x26\\xB2\\x75\\x8E\\x66"),
  AMR("AMR", "#!AMR"),
  AVI("AVI", "RIFF....AVI "),
  WAVPACK("WavPack", "^wvpk"),
  MONKEY("Monkey's Audio (APE)", "^MAC "),
  TAK("TAK", "^tBaK"),
  SHORTEN("Shorten", "^ajkg"),
  TTA("True Audio (TTA)", "^TTA1"),
  MUSEPACK("Musepack", "^(MPCK|MP\\+)"),
  DSD("DSD", "^(DSD |FRM8)"),
  AU("Sun audio (AU)", "^\\.snd"),
  FLV("Flash video (FLV)", "^FLV\\x01"),
  MPEG("an MPEG video stream", "^(\\x00\\x00\\x01\\xBA|(G.{187}){3}G)"),
  AC3("AC-3", "^\\x0B\\x77"),
  AAC("AAC", "^\\xFF[\\xF0\\xF1\\xF8\\xF9]"),
  MP2("MP2 (MPEG Layer II)", "^\\xFF[\\xF4\\xF5\\xFC\\xFD]"),
  PLAYLIST("a playlist", "^(\\xEF\\xBB\\xBF)?(#EXTM3U|\\[playlist]|ffconcat )");

  /** A signature, and the offset at which its file starts. */
  record Found(Signature signature, long at) {}

  private static final int SEARCH_BYTES = 1 << 20;

  /** For the user. */
  final String title;

  /** A pattern that is too short to tell from chance is anchored at the start. */
  private final Pattern pattern;

  Signature(String title, String pattern) {
    this.title = title;
    this.pattern = Pattern.compile(pattern, Pattern.DOTALL);
  }

  /** Finds the first signature that starts from {@code from} up to and including {@code last}. */
  static Optional<Found> find(BinaryFile file, long from, long last) throws IOException {
    int starts = (int) Math.min(SEARCH_BYTES, last - from);
    String text = file.text(from, starts + 1024);
    Found first = null;
    for (Signature signature : values()) {
      Matcher matcher = signature.pattern.matcher(text);
      if (matcher.find() && matcher.start() <= starts) {
        first = new Found(signature, from + matcher.start());
        starts = matcher.start() - 1;
      }
    }
    return Optional.ofNullable(first);
  }
}
