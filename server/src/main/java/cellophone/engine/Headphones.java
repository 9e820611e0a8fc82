package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.api.Speaker;
import cellophone.dsp.Ear;
import cellophone.dsp.EchoLine;
import cellophone.patch.AudioSettings;
import java.util.List;
import java.util.stream.Stream;

/**
 * Turns the sound of the speakers into that at a listener's two ears. Speakers add up at an ear, so
 * the result has a limiter of its own. It never allocates or blocks.
 */
public final class Headphones {
  /** The most by which a far speaker is later than the nearest, which is 34 metres. */
  private static final double LATEST_SECONDS = 0.1;

  private static final double CROSSFADE_SECONDS = 0.05;

  private final boolean keepsStereo;
  private final int crossfade;
  private final SpeakerPlaces places;
  private final EchoLine[] channels;
  private final Limiter limiter;
  private final Audio heard;
  private final Audio fading;
  private final float[] scratch;

  // The left and the right ear for each channel in turn: as placed now, and as before a reload.
  private Ear[] ears;
  private Ear[] earsBefore;
  private List<Speaker> placed;
  private int fadeLeft;

  /**
   * @param keepsStereo whether one or two channels pass as they are while there are no speakers
   */
  public Headphones(AudioSettings audio, boolean keepsStereo) {
    this.keepsStereo = keepsStereo;
    crossfade = (int) audio.samples(CROSSFADE_SECONDS);
    places = new SpeakerPlaces(audio.channels());
    int history = (int) audio.samples(LATEST_SECONDS + Ear.LONGEST_SECONDS) + audio.block();
    channels =
        Stream.generate(() -> new EchoLine(history))
            .limit(audio.channels())
            .toArray(EchoLine[]::new);
    limiter = new Limiter(audio.onHeadphones());
    heard = Shape.audio(2, audio.block()).newFrame();
    fading = Shape.audio(2, audio.block()).newFrame();
    scratch = new float[audio.block()];
    ears = newEars(audio);
    earsBefore = newEars(audio);
    placed = audio.speakers();
    place();
  }

  private static Ear[] newEars(AudioSettings audio) {
    return Stream.generate(() -> new Ear(audio.rate()))
        .limit(2L * audio.channels())
        .toArray(Ear[]::new);
  }

  /** The samples by which it delays the sound, besides the way round the head. */
  int latency() {
    return limiter.latency();
  }

  /** The result is valid until the next call. If the speakers have moved, it crossfades. */
  public Audio apply(Audio block, List<Speaker> speakers) {
    if (fadeLeft == 0 && hasMoved(speakers)) {
      Ear[] spare = earsBefore;
      earsBefore = ears;
      ears = spare;
      placed = speakers;
      place();
      fadeLeft = crossfade;
    }
    for (int c = 0; c < channels.length; c++) {
      channels[c].write(block.channel(c), block.length());
    }
    hear(ears, heard);
    if (fadeLeft > 0) {
      hear(earsBefore, fading);
      fade();
    }
    return limiter.apply(heard);
  }

  private boolean hasMoved(List<Speaker> speakers) {
    boolean moved = speakers.size() != placed.size();
    for (int c = 0; !moved && c < speakers.size(); c++) {
      moved = speakers.get(c).x() != placed.get(c).x() || speakers.get(c).y() != placed.get(c).y();
    }
    return moved;
  }

  /** Unrelated sounds of one level on all channels have about that level at the ears. */
  private void place() {
    if (keepsStereo && placed.isEmpty() && channels.length <= 2) {
      for (int i = 0; i < ears.length; i++) {
        ears[i].bypass(i / 2 == i % 2 || channels.length == 1 ? 1 : 0);
      }
      return;
    }
    places.arrange(placed);
    double nearest = Double.POSITIVE_INFINITY;
    double power = 0;
    for (double distance : places.distance) {
      nearest = Math.min(nearest, distance);
      power += 1 / (distance * distance);
    }
    for (int c = 0; c < channels.length; c++) {
      double level = 1 / (places.distance[c] * Math.sqrt(power));
      double late = Math.min(LATEST_SECONDS, (places.distance[c] - nearest) / Ear.METRES_A_SECOND);
      ears[2 * c].place(-places.right[c], places.ahead[c], level, late);
      ears[2 * c + 1].place(places.right[c], places.ahead[c], level, late);
    }
  }

  private void hear(Ear[] with, Audio into) {
    into.clear();
    for (int i = 0; i < with.length; i++) {
      with[i].add(channels[i / 2], scratch, into.channel(i % 2));
    }
  }

  private void fade() {
    int length = Math.min(fadeLeft, heard.length());
    for (int side = 0; side < 2; side++) {
      float[] now = heard.channel(side);
      float[] before = fading.channel(side);
      for (int i = 0; i < length; i++) {
        float left = (float) (fadeLeft - i) / crossfade;
        now[i] += left * left * (3 - 2 * left) * (before[i] - now[i]);
      }
    }
    fadeLeft -= length;
  }
}
