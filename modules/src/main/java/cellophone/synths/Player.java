package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.Resampler;
import cellophone.dsp.SmoothedValue;
import cellophone.formats.LoadedFile;
import cellophone.formats.sound.SoundFile;
import cellophone.recordings.Excerpt;
import cellophone.recordings.PageReader;
import cellophone.recordings.Playhead;
import cellophone.recordings.Recording;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Plays a recording. */
public final class Player implements ModuleType {
  private static final String LOOP_POINTS = "loop-points";

  private static final Type<LoadedFile<Recording>> RECORDING =
      LoadedFile.type("a " + SoundFile.FORMATS + " file", Recording::open);

  /** Made by the service loader. */
  public Player() {}

  @Override
  public String name() {
    return "player";
  }

  @Override
  public String help() {
    return "Plays a recording of any rate and length. Without a file, it has a gong of its own.";
  }

  @Override
  public Processor declare(Setup setup) {
    Optional<LoadedFile<Recording>> file =
        setup.fixed(
            "file", RECORDING, "Other formats need ffmpeg. A long one is read as it plays.");
    file.filter(each -> !each.contents().file().warning().isEmpty())
        .ifPresent(
            each -> setup.warn("file", each.name() + " " + each.contents().file().warning()));
    boolean follow =
        setup.fixed(
            LOOP_POINTS,
            Types.SWITCH,
            false,
            "Loops between the points that a WAV or AIFF file holds, after playing up to them.");
    file.ifPresent(each -> mentionLoopPoints(setup, each, follow));
    Dice dice = setup.dice();
    Recording recording =
        file.map(LoadedFile::contents).orElseGet(() -> Recording.of(Gong.sound(dice::key)));
    return new PlayerProcessor(setup, recording, follow && recording.file().loop().isPresent());
  }

  private static void mentionLoopPoints(Setup setup, LoadedFile<Recording> file, boolean follow) {
    SoundFile sound = file.contents().file();
    SoundFile.Loop loop = sound.loop().orElse(null);
    if (loop == null) {
      if (follow) {
        setup.warn(
            LOOP_POINTS, file.name() + " has no loop points within its sound, so it loops whole");
      }
    } else if (follow && !loop.forward()) {
      setup.warn(
          LOOP_POINTS,
          file.name() + " asks for a backward or alternating loop, which is played forward");
    } else if (!setup.isGiven(LOOP_POINTS) && loop.end() - loop.start() < sound.frames()) {
      setup.warn(
          "file",
          "%s has loop points from %s to %s, which are ignored; set loop-points to on to follow them, or to off"
              .formatted(
                  file.name(),
                  SoundFile.seconds(loop.start(), sound.rate()),
                  SoundFile.seconds(loop.end(), sound.rate())));
    }
  }

  private static final class PlayerProcessor extends AudioProcessor {
    private static final double MAX_SPEED = 4;

    /** Seconds of a long file that stay in memory at its start and at its loop's. */
    private static final int HELD_SECONDS = 2;

    /** Seconds of it that are fetched before they are played. */
    private static final int AHEAD_SECONDS = 2;

    private final Recording recording;
    private final long loopStart;
    private final long loopEnd;
    private final double ratio;
    private final Supplier<Boolean> loop;
    private final Param crossfade;
    private final Param speed;
    private final Supplier<Boolean> running;
    private final Trigger reset;
    private final PageReader pages;
    private final Playhead playhead;
    private final Supplier<Resampler> resampler;

    private final SmoothedValue gate;
    private boolean rewinding;

    PlayerProcessor(Setup setup, Recording recording, boolean followsPoints) {
      super(setup, recording.channels(), recording.file().speakers(), 0);
      this.recording = recording;
      int channels = recording.channels();
      loopStart = followsPoints ? recording.file().loop().orElseThrow().start() : 0;
      loopEnd = followsPoints ? recording.file().loop().orElseThrow().end() : recording.frames();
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
      running = setup.live("running", Types.SWITCH, true, "Off pauses it.");
      reset = setup.trigger("reset", "Goes back to the start.");
      long held = recording.isShort() ? recording.frames() : (long) HELD_SECONDS * recording.rate();
      Excerpt.declare(
          setup,
          List.of(
              new Excerpt(recording, 0, held),
              new Excerpt(recording, recording.isShort() ? 0 : loopStart, held)));
      // During a crossfade it reads in two places.
      pages =
          PageReader.inOrder(
              setup, recording.isShort() ? 0 : 2L * AHEAD_SECONDS * recording.rate(), channels);
      playhead = new Playhead(pages, channels);
      rewind();
      resampler = Resampler.declare(setup, channels, MAX_SPEED * ratio);

      gate = new SmoothedValue(setup);
    }

    @Override
    protected void render(Audio block, Tick tick) {
      rewinding |= reset.fired();
      if (rewinding && gate.isSettledAt(0)) {
        onReset();
      }
      gate.setTarget(running.get() && !rewinding ? 1 : 0);
      playhead.setLoop(loop.get(), crossfade.value());
      playhead.prefetch((long) AHEAD_SECONDS * recording.rate());
      if (gate.isSettledAt(0)) {
        block.clear(tick.offset(), tick.length());
        return;
      }

      resampler.get().play(playhead, ratio * speed.value(), block, tick.offset(), tick.length());
      for (int c = 0; c < block.channels() && !gate.isSettledAt(1); c++) {
        gate.scale(block.channel(c), tick.offset(), tick.length());
      }
      gate.advance(tick.length());
    }

    private void rewind() {
      playhead.start(recording, false, 0);
      playhead.setLoopPoints(loopStart, loopEnd);
    }

    @Override
    protected void onReset() {
      rewinding = false;
      rewind();
      resampler.get().reset();
      gate.reset();
    }

    @Override
    public void close() {
      pages.close();
    }
  }
}
