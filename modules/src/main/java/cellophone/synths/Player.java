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
import java.util.Optional;
import java.util.function.Supplier;

/** Plays a recording. */
public final class Player implements ModuleType {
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
        setup.fixed("file", Recording.TYPE, "A long one is read as it plays.");
    file.filter(each -> !each.contents().file.warning().isEmpty())
        .ifPresent(each -> setup.warn("file", each.name() + " " + each.contents().file.warning()));
    Dice dice = setup.dice();
    return new PlayerProcessor(
        setup,
        file.map(LoadedFile::contents).orElseGet(() -> new Recording(Gong.sound(dice::key))));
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

    PlayerProcessor(Setup setup, Recording recording) {
      super(setup, recording.file.channels(), 0);
      int channels = recording.file.channels();
      ratio = (double) recording.file.rate() / setup.sampleRate();
      loop =
          setup.live(
              "loop",
              Types.SWITCH,
              !setup.inVoice(),
              "Starts again at the end. Off by default in a voice.");
      crossfade =
          setup.number(
              "crossfade",
              Range.linear(0, 4),
              Unit.SECONDS,
              0.05,
              "How far the end of a loop overlaps its start.");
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
                  * ((setup.inVoice() ? 0 : recording.headFrames)
                      + RecordingReader.ringFrames(recording)),
              () -> new RecordingReader(recording, alarm));
      resampler =
          setup.scratch(
              Resampler.bytes(channels, MAX_SPEED * ratio),
              () -> new Resampler(channels, MAX_SPEED * ratio));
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
      reader.get().rewind(0);
      resampler.get().reset();
      gate.reset();
    }

    @Override
    public void close() {
      reader.get().close();
    }
  }
}
