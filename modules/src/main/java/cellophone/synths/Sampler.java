package cellophone.synths;

import static java.util.Objects.requireNonNull;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Notes;
import cellophone.api.NumberType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.ChannelSpread;
import cellophone.dsp.ExactMath;
import cellophone.dsp.Resampler;
import cellophone.recordings.HeldExcerpts;
import cellophone.recordings.PageReader;
import cellophone.recordings.Recording;
import cellophone.recordings.RecordingSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Plays recordings from notes. */
public final class Sampler implements ModuleType {
  private static final int MIDDLE_C = 60;

  /** Made by the service loader. */
  public Sampler() {}

  @Override
  public String name() {
    return "sampler";
  }

  @Override
  public String help() {
    return "Plays a recording for each note: one file transposed, or a file a key. Without files, it is a drum kit.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Notes> in = setup.input("in", Notes.class, "The notes.");
    RecordingSet files =
        RecordingSet.declare(
                setup,
                "One is transposed. Several take the keys in turn, round and round. A folder or a pattern is watched for new ones.")
            .orElse(DrumKit.ALL);
    int first =
        setup
            .fixed(
                "first",
                new NumberType(Range.whole(0, 127), Unit.PITCH),
                (double) MIDDLE_C,
                "The key of the first file.")
            .intValue();
    int layers =
        setup.fixed(
            "layers",
            Types.whole(1, 16),
            1,
            "Each key takes this many files, from soft to loud, and velocity picks one.");
    Choke hiHats =
        new Choke(
            Choke.Scope.GROUPS,
            List.of(DrumKit.HI_HATS.stream().map(each -> (first + each) % 12).toList()));
    Choke choke =
        setup
            .fixed(
                "choke",
                Choke.TYPE,
                "A note cuts off all before it, those of the same key, or those of its list. The kit's hi-hats do by default.")
            .orElse(files.equals(DrumKit.ALL) ? hiHats : Choke.OFF);
    // A folder's files come and go, and must not change the shape of the sound.
    int widest = files.recordings().stream().mapToInt(Recording::channels).max().orElseThrow();
    Optional<Integer> dealt =
        setup.fixed(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            "Notes are dealt round this many channels in turn. By default each is on all those of the widest file, or on two for a folder.");
    int channels = dealt.orElse(files.isWatched() ? 2 : widest);
    int width = Math.min(channels, files.isWatched() ? Math.max(2, widest) : widest);
    boolean transposes =
        setup.fixed(
            "transpose",
            Types.SWITCH,
            setup.isGiven("root") || (!files.isWatched() && files.recordings().size() <= layers),
            "Whether a key sets the pitch. On by default for one file, or if root is given.");
    return new SamplerProcessor(
        setup, in, files, new KeyMap.Layout(first, layers, transposes, choke), channels, width);
  }

  private static final class SamplerProcessor extends AudioProcessor
      implements RecordingSet.Follower {
    /** Beyond the count, for notes that are being cut off. */
    private static final int SPARE_VOICES = 8;

    private final In<Notes> in;
    private final KeyMap.Layout layout;
    private final int count;
    private final int width;
    private final boolean deals;
    private final Param root;
    private final Param pitch;
    private final SamplerPlayback playback;
    private final Param release;
    private final Param touch;
    private final Param channel;
    private final ChannelSpread spread;
    private final HeldExcerpts held;
    private final PageReader pages;
    private final Supplier<SamplerVoice[]> voices;
    private final Supplier<Audio> dry;
    private final float[] gains;
    private KeyMap keys;
    private long serial;
    private int nextChannel;

    /**
     * @param width the channels of a voice
     */
    SamplerProcessor(
        Setup setup,
        In<Notes> in,
        RecordingSet files,
        KeyMap.Layout layout,
        int channels,
        int width) {
      super(
          setup,
          channels,
          files.isWatched() || setup.isGiven("channels")
              ? List.of()
              : files.recordings().get(0).file().speakers(),
          0);
      this.in = in;
      this.layout = layout;
      this.width = width;
      deals = setup.isGiven("channels");
      root =
          setup.number(
              "root",
              Range.linear(0, 127),
              Unit.PITCH,
              MIDDLE_C,
              "The note at which a transposed file plays as it is.");
      pitch =
          setup.number(
              "pitch",
              Range.linear(-24, 24).allowing(-48, 48),
              Unit.SEMITONES,
              0,
              "Transposes every note, while it sounds too.");
      playback = new SamplerPlayback(setup);
      release =
          setup.number(
              "release",
              Range.log(0.005, 20).allowing(0, 3600),
              Unit.SECONDS,
              0.3,
              "How long a held or looping note takes to fall by 60 dB, and end, when it is let go.");
      touch =
          setup.number(
              "touch",
              Range.SHARE,
              Unit.NONE,
              0.75,
              "How much velocity sets the level. At 1, half of it is 12 dB less.");
      channel =
          setup.number(
              "channel",
              Range.whole(0, 16).allowing(0, Limits.STATES),
              Unit.NONE,
              0,
              "Plays only the notes of this channel. 0 is all.");
      count =
          setup.fixed(
              "count",
              Types.whole(1, 256),
              32,
              "Notes at once. When all are busy the oldest goes, in a fade of 5 ms.");
      spread = new ChannelSpread(setup, Shape.audio(channels, setup.blockSize()));
      keys = new KeyMap(files, layout);
      if (keys.unreachable() > 0) {
        setup.warn(
            RecordingSet.KEY,
            "there are only 128 keys, so "
                + keys.unreachable()
                + " of the sounds cannot be played");
      }
      held = new HeldExcerpts(setup, files, playback.excerpts(keys));
      pages = PageReader.scattered(setup, files);
      int sampleRate = setup.sampleRate();
      int all = count + SPARE_VOICES;
      voices =
          setup.scratch(
              all * SamplerVoice.bytes(width),
              () ->
                  Stream.generate(() -> new SamplerVoice(pages, width, sampleRate))
                      .limit(all)
                      .toArray(SamplerVoice[]::new));
      Shape<Audio> voiceShape = Shape.audio(width, setup.blockSize());
      dry = setup.scratch(voiceShape.bytes(), voiceShape::newFrame);
      gains = new float[setup.blockSize()];
      setup.warmUp(Resampler.KERNEL, Resampler::exercise);
    }

    @Override
    protected void render(Audio block, Tick tick) {
      for (int i = 0; in.fresh() && i < in.frame().size(); i++) {
        handle(in.frame(), i, block.channels());
      }
      playback.cue(keys, pages);
      block.clear(tick.offset(), tick.length());
      for (SamplerVoice voice : voices.get()) {
        if (voice.isSounding() && tick.length() > 0) {
          voice.play(block, tick, pitch.value(), dry.get(), gains);
        }
      }
      spread.apply(block, tick);
    }

    private void handle(Notes notes, int index, int channels) {
      if (notes.event(index) == Notes.Event.ON) {
        int on = notes.channel(index);
        if (notes.velocity(index) > 0
            && (on == 0 || channel.intValue() == 0 || on == channel.intValue())) {
          begin(notes.id(index), notes.pitch(index), notes.velocity(index), channels);
        }
        return;
      }
      for (SamplerVoice voice : voices.get()) {
        if (voice.isSounding() && voice.id == notes.id(index)) {
          if (notes.event(index) == Notes.Event.BEND) {
            voice.pitch = notes.pitch(index);
          } else if (voice.endsWithKey) {
            voice.release(release.value());
          }
        }
      }
    }

    private void begin(long id, double notePitch, double velocity, int channels) {
      int key = KeyMap.key(notePitch);
      Recording recording = keys.recording(key, velocity);
      SamplerVoice voice = allocate(keys.chokeGroup(key));
      voice.id = id;
      voice.serial = ++serial;
      voice.chokeGroup = keys.chokeGroup(key);
      voice.pitch = notePitch;
      voice.root = keys.transposes() ? root.value() : key;
      voice.firstChannel = nextChannel;
      voice.channels = deals ? Math.min(width, recording.channels()) : width;
      nextChannel = (nextChannel + voice.channels) % channels;
      playback.begin(
          voice, recording, ExactMath.exp2(2 * touch.value() * ExactMath.log2(velocity / 127)));
    }

    /**
     * Cuts off the notes that a new one chokes, and another if there are too many. Returns a voice
     * for it.
     */
    private SamplerVoice allocate(int chokeGroup) {
      SamplerVoice[] all = voices.get();
      int active = 0;
      for (SamplerVoice voice : all) {
        if (voice.isActive() && chokeGroup >= 0 && voice.chokeGroup == chokeGroup) {
          voice.cut();
        }
        active += voice.isActive() ? 1 : 0;
      }
      if (active >= count) {
        cheapest(all, true).cut();
      }
      return cheapest(all, false);
    }

    /**
     * Of the voices that are active, or of the others: a silent one; else the oldest released one;
     * else the oldest.
     */
    private static SamplerVoice cheapest(SamplerVoice[] all, boolean active) {
      SamplerVoice best = null;
      for (SamplerVoice voice : all) {
        if (voice.isActive() == active
            && (best == null
                || cost(voice) < cost(best)
                || (cost(voice) == cost(best) && voice.serial < best.serial))) {
          best = voice;
        }
      }
      return requireNonNull(best);
    }

    private static int cost(SamplerVoice voice) {
      return !voice.isSounding() ? 0 : voice.isReleased() ? 1 : 2;
    }

    @Override
    public Runnable prepare(RecordingSet files) {
      KeyMap next = new KeyMap(files, layout);
      held.replace(playback.excerpts(next));
      return () -> {
        keys = next;
        pages.forgetFailure();
      };
    }

    @Override
    protected void onReset() {
      spread.reset();
      nextChannel = 0;
      for (SamplerVoice voice : voices.get()) {
        voice.silence();
      }
    }

    @Override
    public void close() {
      pages.close();
      held.close();
    }
  }
}
