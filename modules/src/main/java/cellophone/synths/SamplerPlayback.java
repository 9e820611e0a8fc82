package cellophone.synths;

import cellophone.api.Live;
import cellophone.api.Param;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.formats.sound.SoundFile;
import cellophone.recordings.Excerpt;
import cellophone.recordings.PageReader;
import cellophone.recordings.Recording;
import java.util.List;
import java.util.function.Supplier;

/**
 * The parameters of a {@code sampler} that say how a note goes through its recording. A note keeps
 * those that it began with.
 */
final class SamplerPlayback {
  /** What ends a note. */
  enum Mode {
    ONE_SHOT,
    HELD
  }

  /** A note that starts in the midst of a sound fades in over at least this time. */
  private static final double DECLICK_SECONDS = 0.002;

  private final Supplier<Mode> mode;
  private final Param start;
  private final Live<Boolean> reverse;
  private final Supplier<Boolean> loop;
  private final Param loopStart;
  private final Param loopEnd;
  private final Param crossfade;
  private final Param attack;
  private int nextCue;

  SamplerPlayback(Setup setup) {
    mode =
        setup.live(
            "mode",
            Types.choice(Mode.class),
            Mode.ONE_SHOT,
            "Whether a note plays its whole file, or ends when it is let go.");
    start =
        setup.number(
            "start",
            Range.SHARE,
            Unit.NONE,
            0,
            "How far into its file a note begins; in reverse, from the end.");
    reverse = setup.live("reverse", Types.SWITCH, false, "Plays backwards.");
    loop =
        setup.live(
            "loop",
            Types.SWITCH,
            setup.isGiven("loop-start") || setup.isGiven("loop-end"),
            "A note goes round its loop until it is let go. On by default if a loop point is given.");
    loopStart =
        setup.number(
            "loop-start",
            Range.SHARE,
            Unit.NONE,
            0,
            "From 0 to 1 of the file. While the points are 0 and 1, a WAV or AIFF file's own hold.");
    loopEnd = setup.number("loop-end", Range.SHARE, Unit.NONE, 1, "Where the loop ends.");
    crossfade =
        setup.number(
            "crossfade",
            Range.linear(0, 4),
            Unit.SECONDS,
            0.02,
            "How far the end of a loop overlaps its start. A file's own loop has none.");
    attack =
        setup.number(
            "attack",
            Range.log(0.001, 20).allowing(0, 3600),
            Unit.SECONDS,
            0,
            "How long a note takes to rise.");
  }

  /** What must stay in memory for notes that start as the patch says. */
  List<Excerpt> excerpts(KeyMap keys) {
    return keys.excerpts(start.initial(), reverse.initial());
  }

  /** Starts a note on the voice. */
  void begin(SamplerVoice voice, Recording recording, double level) {
    long frames = recording.frames();
    long from = Math.round(Math.min(loopStart.value(), loopEnd.value()) * frames);
    long to = Math.round(Math.max(loopStart.value(), loopEnd.value()) * frames);
    SoundFile.Loop own = from == 0 && to == frames ? recording.file().loop().orElse(null) : null;
    from = own != null ? own.start() : Math.min(from, frames - 1);
    to = own != null ? own.end() : Math.max(to, from + 1);
    boolean reversed = reverse.get();
    voice.playhead.start(recording, reversed, Math.round(start.value() * frames));
    voice.playhead.setLoopPoints(reversed ? frames - to : from, reversed ? frames - from : to);
    voice.playhead.setLoop(loop.get(), own == null ? crossfade.value() : 0);
    voice.endsWithKey = loop.get() || mode.get() == Mode.HELD;
    voice.start(
        recording.rate(),
        level,
        Math.max(attack.value(), reversed || start.value() > 0 ? DECLICK_SECONDS : 0));
  }

  /** Asks for the frames at which notes would start now, for one long file at each call. */
  void cue(KeyMap keys, PageReader pages) {
    if (!keys.cued().isEmpty()) {
      nextCue = (nextCue + 1) % keys.cued().size();
      Recording recording = keys.cued().get(nextCue);
      pages.prefetch(
          recording,
          reverse.get(),
          Math.round(start.value() * recording.frames()),
          KeyMap.cueFrames(recording) / 2);
    }
  }
}
