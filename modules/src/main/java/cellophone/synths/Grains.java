package cellophone.synths;

import cellophone.api.Audio;
import cellophone.api.Dice;
import cellophone.api.In;
import cellophone.api.Limits;
import cellophone.api.ModuleType;
import cellophone.api.Notes;
import cellophone.api.NumberType;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Speaker;
import cellophone.api.Tick;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import cellophone.dsp.AudioProcessor;
import cellophone.dsp.SpeakerPanner;
import cellophone.recordings.HeldExcerpts;
import cellophone.recordings.PageReader;
import cellophone.recordings.RecordingSet;
import cellophone.recordings.SegmentOrder;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Granular synthesis from recordings or from a live input. */
public final class Grains implements ModuleType {
  private static final String MEMORY = "memory";
  private static final double MEMORY_SECONDS = 30;
  private static final String NOTES = "notes";

  /** Made by the service loader. */
  public Grains() {}

  @Override
  public String name() {
    return "grains";
  }

  @Override
  public String help() {
    return "Plays a cloud of short pieces of recordings, or of what it has heard. Without either, it has sounds of its own.";
  }

  @Override
  public Processor declare(Setup setup) {
    Optional<In<Audio>> in =
        setup.optionalInput(
            "in", Audio.class, "A sound to remember and take the grains from, in place of files.");
    Optional<RecordingSet> files =
        RecordingSet.declare(
            setup, "The recordings. A folder or a pattern is watched for new ones.");
    if (in.isPresent() && setup.isGiven(RecordingSet.KEY)) {
      setup.refuse(RecordingSet.KEY, "grains come from 'files' or from 'in', not from both");
    }
    int channels =
        setup.fixed(
            "channels",
            Types.whole(1, Limits.CHANNELS),
            setup.channels(),
            "By default the patch's. Unless they are its speakers, they stand in a row.");
    return new GrainsProcessor(setup, in.orElse(null), files.orElse(GrainSounds.ALL), channels);
  }

  private static final class GrainsProcessor extends AudioProcessor
      implements RecordingSet.Follower {
    /** The mean square of a grain's window. */
    private static final double WINDOW_POWER = 0.375;

    /** The index of a grain's random number for its time, which is apart from the chooser's. */
    private static final int TIMING_DRAW = -1;

    private final @Nullable In<Audio> in;
    private final In<Notes> notes;
    private final SegmentOrder.Measure order;
    private final GrainChooser chooser;
    private final Param density;
    private final Param densityScatter;
    private final Supplier<Boolean> freeze;
    private final Param root;
    private final Dice dice;
    private final int lookahead;
    private final HeldExcerpts held;
    private final PageReader pages;
    private final @Nullable Supplier<LiveMaterial> heard;
    private final Supplier<GrainCloud> cloud;
    private final GrainClock clock;
    private final StruckGrains struck;
    private final GrainPlan plan = new GrainPlan();
    private Supplier<? extends GrainMaterial> material;

    GrainsProcessor(Setup setup, @Nullable In<Audio> in, RecordingSet files, int channels) {
      super(setup, channels, 0);
      this.in = in;
      In<Values> weights =
          setup
              .optionalInput(
                  "weights",
                  Values.class,
                  "The material is cut in a stretch for each value, which is the chance that a grain comes from there.")
              .orElse(null);
      notes =
          setup.input(
              NOTES, Notes.class, "Each note strikes one grain, at its pitch and velocity.");
      order =
          setup.fixed(
              "order",
              Types.choice(SegmentOrder.Measure.class),
              SegmentOrder.Measure.TIME,
              "Sorts the material first: from dark to bright, or from soft to loud.");
      density =
          setup.number(
              "density",
              Range.log(0.5, 1000).allowing(0, 10_000),
              Unit.PER_SECOND,
              setup.isGiven(NOTES) ? 0 : 30,
              "Grains a second. 0 by default if notes are given.");
      densityScatter =
          setup.number(
              "density-scatter",
              Range.SHARE,
              Unit.NONE,
              0,
              "At 0 grains are evenly spaced. At 1 each comes anywhere before the next is due.");
      chooser = new GrainChooser(setup, weights, order != SegmentOrder.Measure.TIME);
      root =
          setup.number(
              "root",
              Range.linear(0, 127),
              Unit.PITCH,
              60,
              "The note that does not transpose its grain.");
      double memory =
          setup.fixed(
              MEMORY,
              new NumberType(Range.log(0.1, 600), Unit.SECONDS),
              MEMORY_SECONDS,
              "How much of 'in' it remembers. That is never saved or sent.");
      if (in == null && memory != MEMORY_SECONDS) {
        setup.warn(MEMORY, "without 'in' there is nothing to remember");
      }
      freeze =
          setup.live(
              "freeze", Types.SWITCH, false, "Stops listening, and keeps what it has heard.");
      dice = setup.dice();
      lookahead = setup.lookahead();
      held = new HeldExcerpts(setup, files, in == null ? files.wholeFiles() : List.of());
      pages = PageReader.scattered(setup, files);
      heard = in == null ? null : LiveMaterial.declare(setup, memory, order);
      material = heard != null ? heard : RecordedMaterial.declare(setup, files, order, pages);
      List<Speaker> speakers = setup.speakers();
      boolean areSpeakers = channels == setup.channels() || channels == speakers.size();
      cloud =
          GrainCloud.declare(
              setup, new SpeakerPanner(areSpeakers ? speakers : List.of(), channels));
      clock = new GrainClock(setup);
      struck = new StruckGrains(setup, chooser, setup.isGiven(NOTES));
    }

    @Override
    protected void render(Audio block, Tick tick) {
      chooser.takeWeights();
      struck.keepReady(material.get(), tick.time());
      for (int i = 0; notes.fresh() && i < notes.frame().size(); i++) {
        strike(notes.frame(), i, tick.time());
      }
      scheduleGrains(tick);
      cloud.get().play(block, tick);
      if (in != null && heard != null) {
        heard.get().hear(in.frame(), tick, freeze.get());
      }
    }

    private void strike(Notes frame, int index, long now) {
      double strength = frame.velocity(index) / 127;
      if (frame.event(index) == Notes.Event.ON && strength > 0) {
        cloud
            .get()
            .add(
                struck.strike(material.get(), frame.pitch(index) - root.value()),
                now,
                strength * Math.sqrt(strength));
      }
    }

    /** Grains that have to be fetched are chosen a lookahead before they sound. */
    private void scheduleGrains(Tick tick) {
      long from = tick.time() + (material.get().isInMemory() ? 0 : lookahead);
      clock.setDensity(density.value(), from);
      // Unrelated grains add up in power, so this keeps a dense cloud at its material's level.
      double level = 1 / Math.sqrt(Math.max(1, density.value() * chooser.size() * WINDOW_POWER));
      while (true) {
        long key = Dice.bits(dice.take(), clock.next());
        long onset =
            clock.take(from + tick.length(), densityScatter.value() * Dice.draw(key, TIMING_DRAW));
        if (onset < 0) {
          return;
        }
        chooser.choose(material.get(), key, 0, plan);
        cloud.get().add(plan, onset, level);
      }
    }

    @Override
    public Runnable prepare(RecordingSet files) {
      held.replace(files.wholeFiles());
      RecordedMaterial prepared = new RecordedMaterial(files, order, pages);
      Supplier<GrainMaterial> next = () -> prepared;
      return () -> {
        material = next;
        pages.forgetFailure();
      };
    }

    @Override
    protected void onReset() {
      cloud.get().clear();
      clock.reset();
      struck.reset();
      if (heard != null) {
        heard.get().forget();
      }
    }

    @Override
    public void close() {
      pages.close();
      held.close();
    }
  }
}
