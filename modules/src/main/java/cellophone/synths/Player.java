package cellophone.synths;

import cellophone.api.Alarm;
import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.ModuleType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.Resampler;
import cellophone.dsp.SmoothedValue;
import cellophone.formats.LoadedFile;
import cellophone.formats.sound.SoundFile;
import java.util.Optional;
import java.util.function.Supplier;

/** Plays a recording. */
public final class Player implements ModuleType {
  private static final String LOOP_POINTS = "loop-points";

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
            "file", Recording.TYPE, "Other formats need ffmpeg. A long one is read as it plays.");
    file.filter(each -> !each.contents().file.warning().isEmpty())
        .ifPresent(each -> setup.warn("file", each.name() + " " + each.contents().file.warning()));
    boolean follow =
        setup.fixed(
            LOOP_POINTS,
            Types.SWITCH,
            false,
            "Loops between the points that a WAV or AIFF file holds, after playing up to them.");
    file.ifPresent(each -> mentionLoopPoints(setup, each, follow));
    Dice dice = setup.dice();
    Recording recording =
        file.map(LoadedFile::contents).orElseGet(() -> new Recording(Gong.sound(dice::key)));
    return new PlayerProcessor(setup, recording, follow && recording.file.loop().isPresent());
  }

  private static void mentionLoopPoints(Setup setup, LoadedFile<Recording> file, boolean follow) {
    SoundFile sound = file.contents().file;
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

    private final double ratio;
    private final Supplier<Boolean> loop;
    private final Param crossfade;
    private final Param speed;
    private final Supplier<Boolean> running;
    private final Trigger reset;
    private final Supplier<RecordingReader> reader;
    private final Supplier<Resampler> resampler;
    private final Runnable fill;
    private final SmoothedValue gate;
    private boolean rewinding;

    PlayerProcessor(Setup setup, Recording recording, boolean followsPoints) {
      super(setup, recording.file.channels(), recording.file.speakers(), 0);
      int channels = recording.file.channels();
      ratio = (double) recording.file.rate() / setup.sampleRate();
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
      Alarm alarm = setup.alarm();
      reader =
          setup.scratch(
              4L
                  * channels
                  * ((setup.inVoice() ? 0 : recording.residentFrames(followsPoints))
                      + RecordingReader.ringFrames(recording)),
              () -> new RecordingReader(recording, followsPoints, alarm));
      resampler = Resampler.declare(setup, channels, MAX_SPEED * ratio);
      fill = setup.background(() -> reader.get().fill());
      gate = new SmoothedValue(setup);
    }

    @Override
    protected void render(Audio block, Tick tick) {
      rewinding |= reset.fired();
      if (rewinding && gate.isSettledAt(0)) {
        onReset();
      }
      gate.setTarget(running.get() && !rewinding ? 1 : 0);
      if (reader.get().needsFill()) {
        fill.run();
      }
      if (gate.isSettledAt(0)) {
        block.clear(tick.offset(), tick.length());
        return;
      }
      reader.get().setLoop(loop.get(), crossfade.value());
      resampler
          .get()
          .play(reader.get(), ratio * speed.value(), block, tick.offset(), tick.length());
      for (int c = 0; c < block.channels() && !gate.isSettledAt(1); c++) {
        gate.scale(block.channel(c), tick.offset(), tick.length());
      }
      gate.advance(tick.length());
    }

    @Override
    protected void onReset() {
      rewinding = false;
      reader.get().rewind();
      resampler.get().reset();
      gate.reset();
    }

    @Override
    public void close() {
      reader.get().close();
    }
  }
}
