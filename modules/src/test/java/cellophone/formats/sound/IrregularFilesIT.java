package cellophone.formats.sound;

import static cellophone.testing.WavBytes.id3;
import static cellophone.testing.WavBytes.ints;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import cellophone.testing.Ffmpeg;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Captures, joins, tags and stray bytes, made by cutting up files that ffmpeg has written. */
class IrregularFilesIT {
  private static final String ID3V2 = id3("TIT2", "\0rain on a roof");
  private static final String ID3V1 = "TAG" + "x".repeat(125);
  private static final String APE_ITEM = ints(4, 0) + "Title\0rain";
  private static final String APE = ape(0xA000_0000) + APE_ITEM + ape(0x8000_0000);

  @TempDir Path folder;

  private static String ape(int flags) {
    return "APETAGEX" + ints(2000, APE_ITEM.length() + 32, 1, flags, 0, 0);
  }

  /** The bytes of a mono sweep at 48 kHz, as Latin-1. The last of the options is a file's name. */
  private String encode(double seconds, String options) throws Exception {
    new Ffmpeg(folder).writeSweeps(48_000, 1, seconds, "-t " + seconds + " " + options);
    return Files.readString(folder.resolve(options.replaceFirst(".* ", "")), ISO_8859_1);
  }

  private SoundFile read(String bytes) throws IOException {
    return SoundFile.read(
        Files.writeString(Files.createTempFile(folder, "", ""), bytes, ISO_8859_1));
  }

  private static float[] samples(SoundFile sound) throws IOException {
    return sound.firstFrames((int) sound.frames())[0];
  }

  private static String insert(String bytes, int at, String more) {
    return bytes.substring(0, at) + more + bytes.substring(at);
  }

  private static float[] join(float[] first, float[] second) {
    float[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  @ParameterizedTest
  @CsvSource({
    "a.wav, data",
    "a.aiff, SSND",
    "a.flac, \u00ff\u00f8",
    "a.ogg, OggS",
    "a.mp3, \u00ff\u00fb"
  })
  void tagsAndStrayBytesChangeNoSample(String name, String boundary) throws Exception {
    String plain = encode(0.5, name);
    float[] expected = samples(read(plain));
    assertThat(expected).hasSize(24_000);
    // The frames of this MP3 are 192 bytes long, and its first holds the Info tag.
    int first = plain.indexOf(boundary);
    List<Integer> between =
        name.endsWith("mp3")
            ? List.of(first + 192, first + 1920, plain.length() - 192)
            : List.of(first, plain.lastIndexOf(boundary));
    for (String extra :
        List.of(
            ID3V2,
            ID3V2 + "\0".repeat(300) + ID3V2,
            ID3V1,
            APE,
            "\0\0\0",
            "\r\n",
            "ICY 200 OK\r\n\r\n",
            "\0".repeat(70_000))) {
      List<Integer> places = new ArrayList<>(List.of(0, plain.length()));
      places.addAll(between);
      for (int at : places) {
        assertThat(samples(read(insert(plain, at, extra))))
            .as("%d bytes at %d", extra.length(), at)
            .isEqualTo(expected);
      }
    }
    assertThat(read(ID3V2 + plain + APE + ID3V1).warning()).isEmpty();
  }

  @Test
  void strayBytesBetweenFramesAreMentioned() throws Exception {
    String plain = encode(0.5, "-id3v2_version 0 a.mp3");
    assertThat(read(insert(plain, 1920, "\0\0\0")).warning())
        .isEqualTo("has 3 stray bytes, which are skipped");
    SoundFile dropout = read(plain.substring(0, 2000) + plain.substring(2100));
    assertThat(dropout.warning()).contains("stray bytes");
    assertThat(dropout.frames()).isBetween(22_000L, 24_500L);
  }

  @Test
  void aWavHeaderInsideAnotherFormatIsNotTakenForSound() throws Exception {
    String compressed = "OFR \17\0\0\0" + encode(0.5, "a.wav").substring(0, 9000);
    assertThatIOException()
        .isThrownBy(() -> read(compressed))
        .withMessageContaining("needs ffmpeg");
  }

  @Test
  void aTagAfterSamplesOfUnknownLengthIsNotPlayed() throws Exception {
    String piped = encode(0.1, "-f wav - > a.wav");
    assertThat(samples(read(piped + APE + ID3V1))).hasSize(4800);
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.mp3", "a.ogg"})
  void joinedFilesPlayInTurnWithoutAGap(String name) throws Exception {
    String first = encode(0.3, name);
    String second = encode(1.45, name);
    SoundFile joined = read(first + ID3V1 + second + first);
    assertThat(samples(joined))
        .hasSize(98_400)
        .isEqualTo(join(join(samples(read(first)), samples(read(second))), samples(read(first))));
    assertThat(joined.warning()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"a.wav, only the first is played", "a.flac, only those are played"})
  void whatFollowsALosslessFileIsMentioned(String name, String words) throws Exception {
    assertThat(read(encode(0.1, name).repeat(2)).warning()).contains(words);
  }

  @Test
  void aLinkInAnotherFormatIsLeftOutWithAWarning() throws Exception {
    String usual = encode(0.25, "a.ogg");
    SoundFile chain = read(usual + encode(0.25, "-ar 22050 b.ogg") + usual);
    assertThat(chain.frames()).isEqualTo(24_000);
    assertThat(chain.warning()).contains("another format");
  }

  @Test
  void iTunesCommentTrimsTheDelayAndThePadding() throws Exception {
    String bare = encode(1, "-write_xing 0 -id3v2_version 0 a.mp3");
    float[] byLameTag = samples(read(encode(1, "b.mp3")));
    String fields = " 00000000 00000240 000003C0 000000000000BB80 00000000";
    for (String tag :
        List.of(
            id3("COMM", "\0engiTunSMPB\0" + fields),
            id3("TXXX", "\3iTunSMPB\0" + fields.strip()),
            id3(
                "COMM",
                "\1eng"
                    + new String(
                        ("\ufeffiTunSMPB\0\ufeff" + fields).getBytes(UTF_16LE), ISO_8859_1)))) {
      assertThat(samples(read(tag + bare))).hasSize(48_000).isEqualTo(byLameTag);
      assertThat(read(tag + bare + tag + bare).frames()).isEqualTo(96_000);
    }
    String ofAnotherFile = id3("COMM", "\0engiTunSMPB\0" + fields.replace("0BB80", "FBB80"));
    assertThat(samples(read(ofAnotherFile + bare))).isEqualTo(samples(read(bare)));
  }

  private static List<String> pages(String ogg) {
    return new ArrayList<>(List.of(ogg.split("(?=OggS\0)", -1)));
  }

  /** Moves a page's granule position, and corrects its checksum. */
  private static String shifted(String page, long samples) {
    ByteBuffer bytes = ByteBuffer.wrap(page.getBytes(ISO_8859_1)).order(ByteOrder.LITTLE_ENDIAN);
    bytes.putLong(6, bytes.getLong(6) + samples).putInt(22, 0);
    int sum = 0;
    for (byte each : bytes.array()) {
      sum ^= each << 24;
      for (int bit = 0; bit < 8; bit++) {
        sum = (sum << 1) ^ (sum < 0 ? 0x04C1_1DB7 : 0);
      }
    }
    return new String(bytes.putInt(22, sum).array(), ISO_8859_1);
  }

  @Test
  void granulePositionsMayStartAnywhere() throws Exception {
    String plain = encode(1, "-page_duration 100000 a.ogg");
    float[] whole = samples(read(plain));
    for (long shift : new long[] {3600 * 48_000, 1L << 40, -100}) {
      List<String> pages = pages(plain);
      pages.subList(2, pages.size()).replaceAll(page -> shifted(page, shift));
      SoundFile capture = read(String.join("", pages));
      assertThat(samples(capture))
          .isEqualTo(Arrays.copyOfRange(whole, (int) Math.max(0, -shift), 48_000));
      assertThat(capture.warning()).isEmpty();
    }
  }

  @Test
  void aCaptureJoinsABroadcastInTheMiddleAndSurvivesADropout() throws Exception {
    String plain = encode(2, "-page_duration 100000 a.ogg");
    float[] whole = samples(read(plain));
    List<String> pages = pages(plain);
    pages.subList(2, 8).clear();
    SoundFile capture = read(String.join("", pages));
    assertThat(capture.frames()).isBetween(55_000L, 75_000L);
    assertThat(capture.warning()).isEmpty();
    assertThat(
            new Sound(samples(capture))
                .errorAgainst(
                    new Sound(
                        Arrays.copyOfRange(
                            whole, whole.length - (int) capture.frames(), whole.length))))
        .isLessThan(-120);
    pages.set(5, pages.get(5).substring(0, 40));
    SoundFile interrupted = read(String.join("", pages));
    assertThat(capture.frames() - interrupted.frames()).isBetween(3000L, 7000L);
    assertThat(interrupted.warning()).contains("lost some pages");
    String headless = String.join("", pages.subList(6, pages.size()));
    assertThat(samples(read(headless + plain))).isEqualTo(whole);
    assertThatIOException()
        .isThrownBy(() -> read(headless))
        .withMessageContaining("without the headers");
  }

  /** These tests have no server, and so no converter. */
  @ParameterizedTest
  @CsvSource({
    "a.m4a, M4A",
    "a.opus, Opus",
    "a.caf, CAF",
    "a.mp2, MP2",
    "a.aac, AAC",
    "a.webm, WebM",
    "-c mp3 a.wav, compression 0x0055"
  })
  void withoutFfmpegTheFormatAndTheWayOutAreNamed(String options, String format) throws Exception {
    String bytes = encode(0.2, options);
    for (String tag : List.of("", ID3V2)) {
      assertThatIOException()
          .isThrownBy(() -> read(tag + bytes))
          .withMessageContainingAll(format, "Install ffmpeg, or convert the file to WAV");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "5.1, a.wav, FL FR FC LFE BL BR",
    "5.1, a.aiff, FL FR FC LFE BL BR",
    "5.1, a.ogg, FL FR FC LFE BL BR",
    "7.1, a.flac, FL FR FC LFE BL BR SL SR",
    "4.0, a.flac, FL FR FC BC",
    "2.1, a.w64, FL FR LFE"
  })
  void aSurroundFileNamesItsSpeakers(String layout, String name, String speakers) throws Exception {
    new Ffmpeg(folder).run("-f lavfi -i anullsrc=cl=" + layout + " -t 0.1 " + name);
    assertThat(String.join(" ", SoundFile.read(folder.resolve(name)).speakers()))
        .isEqualTo(speakers);
  }
}
