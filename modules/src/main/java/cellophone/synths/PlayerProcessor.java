package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.DoubleState;
import cellophone.api.KeepsPlace;
import cellophone.api.Live;
import cellophone.api.LongState;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.Resampler;
import cellophone.dsp.SmoothedValue;
import cellophone.recordings.Excerpt;
import cellophone.recordings.PageReader;
import cellophone.recordings.Playhead;
import cellophone.recordings.Recording;
import java.util.List;
import java.util.function.Supplier;

/**
 * The running part of a {@link Player}. Its {@link PlayerPlace} is the same on every machine, and
 * the sound joins that place whenever it has jumped, as soon as the disk has delivered.
 */
final class PlayerProcessor extends AudioProcessor implements KeepsPlace {
  private static final double MAX_SPEED = 4;

  /** Seconds of a long file that stay in memory at its start and at its loop's. */
  private static final int HELD_SECONDS = 2;

  /** Seconds of it that are fetched before they are played. */
  private static final int AHEAD_SECONDS = 2;

  /** Seconds of it that must be in memory for the sound to begin at a new place. */
  private static final double READY_SECONDS = 0.25;

  /** What the place will do once the gate has closed. */
  private static final long START = 0;

  private static final long PLAY = 1;
  private static final long JUMP = 2;

  private final Recording recording;
  private final double ratio;
  private final Supplier<Boolean> loop;
  private final Param crossfade;
  private final Param speed;
  private final Param position;
  private final Live<Boolean> reverse;
  private final Supplier<Boolean> running;
  private final Trigger reset;
  private final PageReader pages;
  private final Playhead playhead;
  private final Supplier<Resampler> resampler;

  private final PlayerPlace place;
  private final LongState next;
  private final DoubleState lastPosition;

  /** Closes for a pause or a jump. The place stands still while it is closed. */
  private final SmoothedValue gate;

  private final Supplier<double[]> savedGate;

  /** Fades this machine's sound out when it has lost the place, and in when it has found it. */
  private final SmoothedValue entry;

  private boolean sounding;
  private boolean lost;

  /** Where the sound was after the last tick, to tell whether a restored place is another. */
  private long heardFrame;

  private boolean heardReversed;

  PlayerProcessor(Setup setup, Recording recording, boolean followsPoints) {
    super(setup, recording.channels(), recording.file().speakers(), 0);
    this.recording = recording;
    int channels = recording.channels();
    ratio = (double) recording.rate() / setup.sampleRate();
    loop =
        setup.live(
            "loop",
            Types.SWITCH,
            followsPoints || !setup.inVoice(),
            "Starts again at the end. Off by default in a voice, unless it follows loop points.");
    crossfade =
        setup.number(
            "crossfade",
            Range.linear(0, 4),
            Unit.SECONDS,
            followsPoints ? 0 : 0.05,
            "How far the end of a loop overlaps its start. 0 by default between loop points.");
    speed =
        setup.number(
            "speed",
            Range.log(0.25, MAX_SPEED).allowing(0.01, MAX_SPEED),
            Unit.NONE,
            1,
            "As on a tape: 2 is an octave up.");
    position =
        setup.number(
            "position",
            Range.SHARE,
            Unit.NONE,
            0,
            "Where in the file it starts. A change jumps there. In reverse, 0 is the end too.");
    reverse =
        setup.live(
            "reverse", Types.SWITCH, false, "Plays backwards. A change turns round on the spot.");
    running = setup.live("running", Types.SWITCH, true, "Off pauses it.");
    reset = setup.trigger("reset", "Goes back to position.");
    place =
        new PlayerPlace(
            setup,
            recording,
            followsPoints ? recording.file().loop().orElseThrow().start() : 0,
            followsPoints ? recording.file().loop().orElseThrow().end() : recording.frames());
    next = setup.longState("next");
    lastPosition = setup.doubleState("last-position");
    Excerpt.declare(
        setup,
        recording.isShort()
            ? List.of(Excerpt.whole(recording))
            : List.of(
                heldFrom(place.frameAt(position.initial(), reverse.initial())),
                heldFrom(place.loopStart(reverse.initial()))));
    // During a crossfade it reads in two places.
    pages =
        PageReader.inOrder(
            setup, recording.isShort() ? 0 : 2L * AHEAD_SECONDS * recording.rate(), channels);
    playhead = new Playhead(pages, channels);
    resampler = Resampler.declare(setup, channels, MAX_SPEED * ratio);
    gate = new SmoothedValue(setup);
    savedGate = setup.state("gate", double[].class, SmoothedValue.SAVED_LENGTH);
    entry = new SmoothedValue(setup);
  }

  private Excerpt heldFrom(long frame) {
    long held = (long) HELD_SECONDS * recording.rate();
    return new Excerpt(
        recording, reverse.initial() ? recording.frames() - frame - held : frame, held);
  }

  @Override
  protected void render(Audio block, Tick tick) {
    boolean fromTheTop = steer();
    if (lost && (entry.isSettledAt(0) || gate.isSettledAt(0))) {
      sounding = false;
    }
    if (!sounding && isReady()) {
      place.cue(playhead, resampler.get());
      sounding = true;
      lost = false;
      entry.reset();
      // A recording's own attack is kept, and any other entry is faded in.
      entry.setTarget(fromTheTop ? 1 : 0);
    }
    entry.setTarget(lost ? 0 : 1);
    if (sounding) {
      playhead.setLoop(loop.get(), crossfade.value());
      playhead.prefetch((long) AHEAD_SECONDS * recording.rate());
    }
    if (!sounding || gate.isSettledAt(0)) {
      block.clear(tick.offset(), tick.length());
    } else {
      resampler.get().play(playhead, ratio * speed.value(), block, tick.offset(), tick.length());
      fade(gate, block, tick);
      fade(entry, block, tick);
      entry.advance(tick.length());
    }
    advance(tick.length());
    heardFrame = place.frame();
    heardReversed = place.isReversed();
  }

  private static void fade(SmoothedValue level, Audio block, Tick tick) {
    for (int c = 0; c < block.channels() && !level.isSettledAt(1); c++) {
      level.scale(block.channel(c), tick.offset(), tick.length());
    }
  }

  private boolean isReady() {
    return pages.prefetch(
        recording, place.isReversed(), place.frame(), (long) (READY_SECONDS * recording.rate()));
  }

  /** Acts on the parameters, and returns whether the place has just gone to the file's start. */
  private boolean steer() {
    if (next.get() == PLAY && (reset.fired() || position.value() != lastPosition.get())) {
      next.set(JUMP);
    }
    lastPosition.set(position.value());
    boolean jumps = next.get() == START || (next.get() == JUMP && gate.isSettledAt(0));
    if (jumps) {
      place.jumpTo(position.value(), reverse.get());
      next.set(PLAY);
      gate.reset();
      sounding = false;
    } else if (place.isReversed() != reverse.get() && gate.isSettledAt(0)) {
      place.turnRound();
      sounding = false;
    }
    boolean open = running.get() && next.get() == PLAY && place.isReversed() == reverse.get();
    gate.setTarget(open ? 1 : 0);
    return jumps && place.frame() == 0 && !place.isReversed();
  }

  private void advance(long samples) {
    if (!gate.isSettledAt(0)) {
      place.advance(samples, ratio * speed.value(), loop.get(), crossfade.value());
      gate.advance((int) Math.min(samples, Integer.MAX_VALUE));
    }
    gate.save(savedGate.get());
  }

  @Override
  public void skip(Tick tick) {
    steer();
    advance(tick.length());
    sounding = false;
  }

  @Override
  public void restored(long samplesAgo) {
    gate.load(savedGate.get());
    advance(samplesAgo);
    lost |= place.frame() != heardFrame || place.isReversed() != heardReversed;
  }

  @Override
  public void close() {
    pages.close();
  }
}
