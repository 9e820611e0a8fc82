package cellophone.formats.sound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Ffmpeg;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A page of a recording must have the same bits however its decoder has got there. */
class SeekingIT {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "44100|2|-c pcm_s24le|a.wav|1",
        "22050|2|-c adpcm_ms|a.wav|1",
        "44100|2|-sample_fmt s16|a.flac|1",
        "48000|1|-frame_size 1000|a.flac|1",
        "44100|2|-c libvorbis|a.ogg|1",
        "44100|2|-c libvorbis -q 10 -page_duration 20000|a.ogg|2",
        "44100|2|-q:a 5|a.mp3|1",
        "48000|2|-b:a 32k|a.mp3|2",
        "22050|1|-b:a 16k|a.mp3|1"
      })
  void anyOrderGivesTheSamplesOfOnePass(
      int rate, int channels, String options, String name, int copies) throws Exception {
    // Bursts of noise make a lossy encoder change its block size, and borrow bytes from earlier
    // frames.
    new Ffmpeg(folder)
        .run(
            "-f lavfi -i 'aevalsrc=0.3*sin(900*t*t)+0.5*random(0)*lt(mod(t\\,0.37)\\,0.03)|0.4*sin(2000*t):s=%d:d=3' -ac %d %s %s"
                .formatted(rate, channels, options, name));
    Path path = folder.resolve(name);
    Files.writeString(path, Files.readString(path, ISO_8859_1).repeat(copies), ISO_8859_1);
    SoundFile file = SoundFile.read(path);
    int frames = (int) file.frames();
    float[][] whole = file.firstFrames(frames + 500);
    Random random = new Random(5);
    try (FrameReader reader = new FrameReader(file.opener().open())) {
      for (int round = 0; round < 40; round++) {
        int from = round % 10 == 9 ? frames - 100 : round % 10 == 4 ? 0 : random.nextInt(frames);
        float[][] part = new float[channels][500];
        reader.moveTo(from);
        reader.read(part, 0, 500);
        for (int c = 0; c < channels; c++) {
          assertThat(
                  new Sound(part[c])
                      .firstDifference(new Sound(Arrays.copyOfRange(whole[c], from, from + 500))))
              .as("from %d", from)
              .isEqualTo(-1);
        }
      }
    }
    if (!name.endsWith(".wav")) {
      try (SoundDecoder decoder = file.opener().open()) {
        assertThat(decoder.seek(frames - 100)).isGreaterThan(frames - 10_000);
      }
    }
  }
}
