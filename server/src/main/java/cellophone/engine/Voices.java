package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.Notes;
import cellophone.api.Out;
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
import cellophone.patch.GroupType;
import cellophone.patch.ModulePlan;
import cellophone.patch.PortRef;
import cellophone.patch.VoicePlan;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * The module {@code voices}: a polyphonic instrument that plays each note on a copy of a small
 * graph.
 */
public final class Voices implements VoicePlan.HolderType {
  /** The default voice, which starts bright and mellows like a struck string. */
  private static final String DEFAULT_VOICE =
      """
      {levels: {type: sequence, rate: 5, loop: off, frames: [
         [0.5, 0.3, 0.16, 0.11, 0.07, 0.045, 0.02, 0.015], [0.46, 0.2, 0.08, 0.04, 0.02, 0.01, 0.004, 0.002],
         [0.42, 0.15, 0.05, 0.02, 0.008, 0.003, 0.001, 0], [0.4, 0.12, 0.04, 0.012, 0.004, 0.001, 0, 0]]},
       tones: {type: partials, in: levels, normalize: off, fundamental: {from: note.frequency}},
       voice: {type: additive, in: tones, gain: -6dB}}""";

  /** Made by the service loader. */
  public Voices() {}

  @Override
  public String name() {
    return "voices";
  }

  @Override
  public String help() {
    return "Plays each note on its own copy of a small graph. With no modules, it is a plain synth.";
  }

  @Override
  public Processor declareWithVoices(VoicePlan.VoiceSetup setup) {
    In<Notes> in = setup.input("in", Notes.class, "The notes.");
    int count =
        setup.fixed(
            "count",
            Types.whole(1, 256),
            8,
            "Voices. When all are busy the oldest is taken, in a fade of 5 ms.");
    VoicePlan voicePlan = setup.declareVoices(count, NoteSource.TYPE, DEFAULT_VOICE);
    int channels =
        setup.fixed(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            voicePlan.shape(voicePlan.out()).channels(),
            "Notes are dealt round this many channels in turn. By default, those of a voice.");
    return new Instrument(setup, in, voicePlan, channels);
  }

  private static final class Instrument extends AudioProcessor implements VoiceHolder {
    private static final double STEAL_SECONDS = 0.005;

    private final int sampleRate;
    private final In<Notes> in;
    private final Param channel;
    private final Param attack;
    private final Param decay;
    private final Param sustain;
    private final Param release;
    private final Param touch;
    private final Supplier<Boolean> retrigger;
    private final ChannelSpread spread;
    private final Dice dice;

    /** The outputs that show an inner port, by that port. */
    private final Map<PortRef, Out<?>> exposed = new LinkedHashMap<>();

    private final VoiceMixer mixer;
    private final Voice.Envelope envelope = new Voice.Envelope();
    private Voice[] voices = {};
    private long serial;

    Instrument(Setup setup, In<Notes> in, VoicePlan voicePlan, int channels) {
      super(setup, channels, voicePlan.shape(voicePlan.out()).names(), 0);
      this.in = in;
      sampleRate = setup.sampleRate();
      channel =
          setup.number(
              "channel",
              Range.whole(0, 16).allowing(0, Limits.STATES),
              Unit.NONE,
              0,
              "Plays only the notes of this channel. 0 is all.");
      Range time = Range.log(0.001, 20).allowing(0, 3600);
      attack = setup.number("attack", time, Unit.SECONDS, 0.005, "How long a note takes to rise.");
      decay =
          setup.number(
              "decay", time, Unit.SECONDS, 2, "How long a held note takes to sink to the sustain.");
      sustain = setup.number("sustain", Range.SHARE, Unit.NONE, 1, "The level of a held note.");
      release =
          setup.number(
              "release",
              time,
              Unit.SECONDS,
              0.5,
              "How long a note takes to fall by 60 dB, and end, when it is let go.");
      touch =
          setup.number(
              "touch",
              Range.SHARE,
              Unit.NONE,
              0.75,
              "How much velocity sets the level. At 1, half of it is 12 dB less.");
      retrigger =
          setup.live(
              "retrigger",
              Types.SWITCH,
              true,
              "Each note starts its modules over, with a fresh seed.");
      spread = new ChannelSpread(setup, Shape.audio(channels, setup.blockSize()));
      dice = setup.dice();
      mixer = new VoiceMixer(setup, voicePlan, channels, envelope);
      // Each inner module's grid, values or partials become an output, taken from the newest
      // note's voice.
      voicePlan
          .modulesWithoutNote()
          .filter(plan -> !plan.outputs().isEmpty() && !(plan.type() instanceof GroupType))
          .forEach(
              plan -> {
                ModulePlan.Output first = plan.outputs().get(0);
                if (first.shape().kind() != Audio.class && first.shape().kind() != Notes.class) {
                  exposed.put(
                      new PortRef(plan.key(), first.name()),
                      setup.output(plan.key(), first.shape(), "Of the newest note."));
                }
              });
    }

    @Override
    public void setVoices(List<VoiceGraph> graphs, SharedAudio shared) {
      voices = graphs.stream().map(this::voice).toArray(Voice[]::new);
      mixer.setVoices(voices, shared);
    }

    private Voice voice(VoiceGraph graph) {
      Voice voice = new Voice(graph);
      exposed.forEach(
          (source, out) ->
              graph
                  .outlet(source)
                  .add(
                      frame -> {
                        if (voice.serial == serial) {
                          out.next(frame.span()).copy(frame);
                        }
                      }));
      return voice;
    }

    @Override
    protected void render(Audio block, Tick tick) {
      for (int i = 0; in.fresh() && i < in.frame().size(); i++) {
        handle(in.frame(), i);
      }
      envelope.attack = 1 / Math.max(1, attack.value() * sampleRate);
      envelope.decay = Voice.Envelope.decayFactor(decay.value() * sampleRate);
      envelope.sustain = sustain.value();
      envelope.release = Voice.Envelope.decayFactor(release.value() * sampleRate);
      envelope.steal = 1 / (STEAL_SECONDS * sampleRate);
      block.clear(tick.offset(), tick.length());
      mixer.add(block, tick, retrigger.get(), dice.take());
      spread.apply(block, tick);
    }

    private void handle(Notes notes, int index) {
      if (notes.event(index) == Notes.Event.ON) {
        int on = notes.channel(index);
        if (notes.velocity(index) > 0
            && (on == 0 || channel.intValue() == 0 || on == channel.intValue())) {
          allocate()
              .assign(
                  notes,
                  index,
                  ++serial,
                  ExactMath.exp2(2 * touch.value() * ExactMath.log2(notes.velocity(index) / 127)));
        }
        return;
      }
      for (Voice voice : voices) {
        if (voice.isBusy() && voice.id == notes.id(index)) {
          if (notes.event(index) == Notes.Event.OFF) {
            voice.held = false;
          } else {
            voice.bend(notes.pitch(index));
          }
        }
      }
    }

    /** Picks an idle voice; else the oldest released one; else the oldest. */
    private Voice allocate() {
      Voice best = voices[0];
      for (Voice voice : voices) {
        int order = stealCost(voice) - stealCost(best);
        best = order < 0 || (order == 0 && voice.serial < best.serial) ? voice : best;
      }
      return best;
    }

    private static int stealCost(Voice voice) {
      return !voice.isBusy() ? 0 : voice.held ? 2 : 1;
    }

    @Override
    protected void onReset() {
      spread.reset();
      for (Voice voice : voices) {
        voice.silence();
      }
    }
  }
}
