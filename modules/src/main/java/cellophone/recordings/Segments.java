package cellophone.recordings;

import cellophone.formats.sound.FrameReader;
import cellophone.formats.sound.SoundFile;
import java.io.IOException;

/** How loud and how bright each tenth of a second of a recording is, with its channels mixed. */
public final class Segments {
  public static final int PER_SECOND = 10;

  /** Sums up one segment. It allocates nothing, so a live input can be measured too. */
  public static final class Meter {
    /** Below this power a segment counts as silent, and so as dark. */
    private static final double SILENT = 1e-10;

    private double power;
    private double slopePower;
    private float previous;
    private int frames;

    public void add(float sample) {
      double slope = frames++ == 0 ? 0 : sample - previous;
      power += (double) sample * sample;
      slopePower += slope * slope;
      previous = sample;
    }

    /** The mean square. */
    public float loudness() {
      return (float) (power / Math.max(1, frames));
    }

    /**
     * The frequency of a sine whose slope is as steep for its level: a mean of the spectrum, in
     * hertz.
     */
    public float brightness(int rate) {
      double halfChord = Math.min(1, Math.sqrt(slopePower / power) / 2);
      return loudness() < SILENT ? 0 : (float) (StrictMath.asin(halfChord) * rate / Math.PI);
    }

    public void reset() {
      power = 0;
      slopePower = 0;
      frames = 0;
    }
  }

  private final float[] loudness;
  private final float[] brightness;

  private Segments(int count) {
    loudness = new float[count];
    brightness = new float[count];
  }

  /** The frames in a segment. The last of a recording may be shorter. */
  public static int length(int rate) {
    return rate / PER_SECOND;
  }

  public static int count(SoundFile file) {
    return (int) ((file.frames() - 1) / length(file.rate()) + 1);
  }

  static Segments of(SoundFile file) {
    Segments segments = new Segments(count(file));
    int length = length(file.rate());
    float[][] samples = new float[file.channels()][length];
    Meter meter = new Meter();
    try (FrameReader reader = new FrameReader(file.opener().open())) {
      for (int segment = 0; segment < segments.loudness.length; segment++) {
        int frames = (int) Math.min(length, file.frames() - (long) segment * length);
        reader.read(samples, 0, frames);
        meter.reset();
        for (int i = 0; i < frames; i++) {
          float sum = 0;
          for (float[] channel : samples) {
            sum += channel[i];
          }
          meter.add(sum / samples.length);
        }
        segments.loudness[segment] = meter.loudness();
        segments.brightness[segment] = meter.brightness(file.rate());
      }
    } catch (IOException e) {
      // The file has gone since it was scanned. The rest counts as silent, and its reader reports
      // it.
    }
    return segments;
  }

  public float loudness(int segment) {
    return loudness[segment];
  }

  public float brightness(int segment) {
    return brightness[segment];
  }
}
