package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.api.Speaker;
import cellophone.patch.AudioSettings;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeadphonesTest {
  private static final Engine.Options BINAURAL = Engine.Options.offline(1).binaural(true);

  private static String tone(String room, String channels) {
    return """
        %s
        modules:
          tone: {type: oscillator, waveform: sine, frequency: 500, gain: -12dB}
          out: {type: output, in: tone, channels: [%s]}
        """
        .formatted(room, channels);
  }

  private static double leftOverRight(Piece piece, double from) {
    return piece.sound(0).cut(from, from + 0.1).level()
        - piece.sound(1).cut(from, from + 0.1).level();
  }

  /** At 500 Hz the ears differ by 4 dB at 30 degrees, and by 6 dB at the side. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "audio: {channels: 1}; 1; 0",
        "audio: {channels: 2}; 1; 4",
        "audio: {channels: 2}; 2; -4",
        "audio: {channels: 5}; 1; 6",
        "audio: {channels: 5}; 3; 0",
        "audio: {channels: 5}; 5; -6",
        "speakers: [[3, 3]]; 1; 0",
        "speakers: [[0, 2], [6, 2]]; 2; -4",
        "speakers: [[0, 0], [0, 5], [0, 10]]; 2; 0",
        "speakers: [[10, 14], [16, 10], [16, 18]]; 1; 6",
        "'audio: {channels: 3}\nspeakers: [[0, 0], [6, 0]]'; 3; 0"
      })
  void aChannelIsHeardFromItsSide(String room, String channel, double decibels) {
    try (Piece piece = new Piece(Piece.patch(tone(room, channel)), BINAURAL)) {
      assertThat(leftOverRight(piece.play(0.2), 0.1)).isCloseTo(decibels, within(0.3));
      assertThat(piece.sound().cut(0.1, 0.2).level()).isBetween(-28.0, -14.0);
    }
  }

  @Test
  void aFartherSpeakerIsQuieterAndLaterAndTheRestIsOnTime() {
    Probe click = Probe.tape("click", Sound.of(48_000, i -> i == 1000 ? 0.5 : 0));
    String room =
        """
        speakers: [[0, 3.43], [0, 6.86], [0, -6.86]]
        modules: {click: {type: click}, out: {type: output, in: click, channels: [1, 2]}}
        """;
    try (Piece piece = new Piece(Piece.patch(room, click), BINAURAL)) {
      Sound sound = piece.play(0.1).sound();
      Sound near = sound.cut(1010 / 48e3, 1016 / 48e3);
      Sound far = sound.cut(1490 / 48e3, 1496 / 48e3);
      assertThat(near.peak()).isEqualTo(sound.peak());
      assertThat(far.peak() / near.peak()).isCloseTo(0.5, within(0.001));
    }
  }

  @Test
  void aReloadThatMovesTheSpeakersIsFollowedWithoutAClick() {
    try (Piece piece = new Piece(Piece.patch(tone("speakers: [[0, 0], [6, 0]]", "1")), BINAURAL)) {
      piece.swap(Piece.patch(tone("speakers: [[6, 0], [0, 0]]", "1")), 14_400).play(0.3);
      assertThat(leftOverRight(piece, 0.1)).isCloseTo(4, within(0.3));
      assertThat(leftOverRight(piece, 0.5)).isCloseTo(-4, within(0.3));
      assertThat(piece.sound().cut(0.1, 0.6).click()).isLessThan(-80);
    }
  }

  @Property(tries = 12, seed = "1")
  void noRoomAtAnyRateGoesAboveTheCeiling(@ForAll Random random) {
    int channels = 1 + random.nextInt(random.nextBoolean() ? 4 : 64);
    AudioSettings audio =
        Piece.patch(
                "audio: {rate: %d, block: %d, channels: %d, ceiling: -6dB}\nmodules: {tone: {type: noise}}"
                    .formatted(
                        List.of(8000, 44_100, 192_000).get(random.nextInt(3)),
                        16 << random.nextInt(6),
                        channels))
            .audio();
    Headphones headphones = new Headphones(audio, false);
    Audio block = Shape.audio(channels, audio.block()).newFrame();
    float peak = 0;
    for (int room = 0; room < 3; room++) {
      double size = Math.pow(10, random.nextInt(-3, 4));
      List<Speaker> speakers =
          Stream.generate(
                  () -> new Speaker(size * random.nextInt(3), size * random.nextInt(3), 0, 0))
              .limit(random.nextInt(channels + 1))
              .toList();
      for (int at = 0; at < 4000; at += audio.block()) {
        for (int i = 0; i < channels * audio.block(); i++) {
          block.channel(i % channels)[i / channels] = (at + i / channels) % 90 < 45 ? 0.9f : -0.9f;
        }
        peak = Math.max(peak, headphones.apply(block, speakers).peak(0, audio.block()));
      }
      assertThat(headphones.apply(block, speakers).peak(0, audio.block())).isGreaterThan(0.01f);
    }
    assertThat(peak).isBetween(0.49f, 0.5012f);
  }

  @Test
  void aRunGivesTheCardAndTheRecordingWhatARenderGives(@TempDir Path folder) throws Exception {
    String room = "osc: {port: 0}\nspeakers: [[0, 0], [6, 0], [6, 6], [0, 6]]";
    Path file = folder.resolve("ears.wav");
    FakeCard card = new FakeCard(0);
    float[] peaks = new float[2];
    card.firstChannel = (sample, nanos) -> peaks[0] = Math.max(peaks[0], sample);
    card.lastChannel = (sample, nanos) -> peaks[1] = Math.max(peaks[1], sample);
    try (LivePiece live =
        new LivePiece(
            Piece.patch(tone(room, "3")),
            options -> {
              options.binaural = true;
              options.card = card;
              options.record = file;
            })) {
      LivePiece.soon().until(() -> card.audible.get() > 14_400);
      assertThat(live.engine().output().channels()).isEqualTo(2);
    }
    try (Piece piece = new Piece(Piece.patch(tone(room, "3")), BINAURAL)) {
      piece.play(0.2);
      for (int ear = 0; ear < 2; ear++) {
        assertThat(Sound.read(file, ear).cut(0, 0.2).samples)
            .isEqualTo(piece.sound(ear).cut(0, 0.2).samples);
        assertThat((double) peaks[ear]).isCloseTo(piece.sound(ear).peak(), within(0.01));
      }
    }
  }
}
