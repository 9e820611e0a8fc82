package cellophone.formats.sound;

import static java.util.Map.entry;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Names the speaker that a surround file means each of its channels for, with ffmpeg's
 * abbreviations. An empty list means that the file does not say.
 */
final class ChannelLayout {
  /** By their bits in a WAV file's channel mask. */
  private static final List<String> SPEAKERS =
      names("FL FR FC LFE BL BR FLC FRC BC SL SR TC TFL TFC TFR TBL TBC TBR");

  /** The masks that FLAC and Vorbis imply, for 1 to 8 channels. */
  private static final int[] IMPLIED_MASKS = {0x4, 0x3, 0x7, 0x33, 0x37, 0x3F, 0x70F, 0x63F};

  /** By the upper half of a Core Audio layout tag. */
  private static final Map<Integer, String> CORE_AUDIO_TAGS =
      Map.ofEntries(
          entry(108, "FL FR BL BR"),
          entry(113, "FL FR FC"),
          entry(114, "FC FL FR"),
          entry(115, "FL FR FC BC"),
          entry(116, "FC FL FR BC"),
          entry(117, "FL FR FC BL BR"),
          entry(118, "FL FR BL BR FC"),
          entry(119, "FL FC FR BL BR"),
          entry(120, "FC FL FR BL BR"),
          entry(121, "FL FR FC LFE BL BR"),
          entry(122, "FL FR BL BR FC LFE"),
          entry(123, "FL FC FR BL BR LFE"),
          entry(124, "FC FL FR BL BR LFE"),
          entry(125, "FL FR FC LFE BL BR BC"),
          entry(126, "FL FR FC LFE BL BR FLC FRC"),
          entry(127, "FC FLC FRC FL FR BL BR LFE"),
          entry(128, "FL FR FC LFE SL SR BL BR"),
          entry(131, "FL FR BC"),
          entry(132, "FL FR BL BR"),
          entry(133, "FL FR LFE"));

  private ChannelLayout() {}

  static List<String> ofMask(int mask, int channels) {
    return IntStream.range(0, SPEAKERS.size())
        .filter(bit -> (mask >> bit & 1) != 0)
        .limit(channels)
        .mapToObj(SPEAKERS::get)
        .toList();
  }

  static List<String> implied(int channels) {
    return channels > IMPLIED_MASKS.length
        ? List.of()
        : ofMask(IMPLIED_MASKS[channels - 1], channels);
  }

  /** Reads an AIFF file's {@code CHAN} chunk: a tag, a mask, or a label for each channel. */
  static List<String> ofCoreAudio(ByteBuffer chunk, int channels) {
    int tag = chunk.limit() < 12 ? -1 : chunk.getChar(0);
    if (tag == 1) {
      return ofMask(chunk.getInt(4), channels);
    } else if (tag == 0 && chunk.limit() >= 12 + 20 * channels) {
      return IntStream.range(0, channels)
          .map(c -> chunk.getInt(12 + 20 * c) - 1)
          .filter(bit -> bit >= 0 && bit < SPEAKERS.size())
          .mapToObj(SPEAKERS::get)
          .toList();
    }
    return names(CORE_AUDIO_TAGS.getOrDefault(tag, ""));
  }

  private static List<String> names(String list) {
    return list.isEmpty() ? List.of() : List.of(list.split(" ", -1));
  }
}
