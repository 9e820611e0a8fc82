package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Argument;
import cellophone.api.ModuleType;
import cellophone.api.NumberType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Shape;
import cellophone.api.Tempo;
import cellophone.api.Trigger;
import cellophone.api.Types;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Keeps the tempo, as a module of the control stage that has no address. Users know its parameters
 * as the master's, but that runs with the sound, which is too late for whatever makes notes.
 */
public record TempoModule() implements ModuleType {
  /** It cannot collide, since a patch's module names contain no dot. */
  public static final String KEY = Catalog.MASTER + ".tempo";

  /** Gives the bar and the beat, both from 1, and the bpm, on each beat. */
  public static final PortRef BEAT = new PortRef(KEY, "beat");

  // The names of the master's parameters.
  public static final String TEMPO = "tempo";
  public static final String SWING = "swing";
  public static final String BEATS = "beats";
  public static final String TAP = "tap";
  public static final String PLAYING = "playing";
  public static final String POSITION = "position";
  public static final String SYNC = "sync";

  public static final Range BPM = Range.linear(20, 240).allowing(20, 999);

  static final NumberType BPM_TYPE = new NumberType(BPM, Unit.BPM);
  static final NumberType BEATS_TYPE =
      new NumberType(Range.whole(1, 12).allowing(1, 64), Unit.NONE);
  static final NumberType SWING_TYPE =
      new NumberType(Range.linear(Tempo.STRAIGHT, 0.75).allowing(0.1, 0.9), Unit.NONE);
  static final String BPM_HELP = "Beats a minute, which all times in beats and bars follow.";
  static final String BEATS_HELP = "In a bar. A change waits for the next bar.";
  static final String SWING_HELP =
      "The share of each eighth that its first sixteenth takes. 50% is straight.";

  private static final Set<String> PARAMETERS =
      Set.of(TEMPO, SWING, BEATS, TAP, PLAYING, POSITION, SYNC);
  private static final Shape<Values> BEAT_SHAPE = Shape.values(List.of("bar", "beat", "bpm"));
  private static final Range POSITIONS = Range.linear(0, 64).allowing(-1e9, 1e9);

  /** A {@link Setup} that can run the module. */
  public interface EngineSetup {
    Processor driveTempo(Out<Values> beats);
  }

  /** The parameters, which both the master and this module declare. */
  public record Controls(
      Param bpm, Param swing, Param beats, Trigger tap, Supplier<Boolean> playing) {
    /** The handlers get the arguments of {@link #POSITION} and of {@link #SYNC}. */
    public static Controls declare(
        Setup setup, Consumer<double[]> onPosition, Consumer<double[]> onSync) {
      Controls controls =
          new Controls(
              setup.number(TEMPO, BPM, Unit.BPM, Tempo.DEFAULT.bpm(), BPM_HELP),
              setup.number(SWING, SWING_TYPE.range(), Unit.NONE, Tempo.STRAIGHT, SWING_HELP),
              setup.number(
                  BEATS, BEATS_TYPE.range(), Unit.NONE, Tempo.DEFAULT.beatsPerBar(), BEATS_HELP),
              setup.trigger(TAP, "Sets the tempo, when it is sent on two or more beats."),
              setup.live(
                  PLAYING, Types.SWITCH, true, "Off stops the beat, and all clocks in beats."));
      setup.action(
          POSITION,
          List.of(Argument.required("beat", POSITIONS)),
          "Jumps to a beat, counted from 0.",
          onPosition);
      setup.action(
          SYNC,
          List.of(
              Argument.required("beat", POSITIONS),
              Argument.required("sample", Range.linear(0, 1).allowing(-1e15, 1e15)),
              Argument.required("bpm", BPM)),
          "Falls in with another clock, which has that beat of the bar at that sample.",
          onSync);
      return controls;
    }
  }

  /** Whether it is the shape of {@link #BEAT}, whose frames are events and not states. */
  @SuppressWarnings("ReferenceEquality") // another port may have values of the same names
  public static boolean isBeat(Shape<?> shape) {
    return shape == BEAT_SHAPE;
  }

  /** Whether this module takes the commands for that parameter. */
  public static boolean takes(ModulePlan module, String parameter) {
    return module.key().equals(Catalog.MASTER) && PARAMETERS.contains(parameter);
  }

  /** Whether a stored scene has that parameter of the master. */
  public static boolean isInScenes(String parameter) {
    return parameter.equals(TEMPO) || parameter.equals(SWING) || parameter.equals(BEATS);
  }

  /** The plans with this module among them, which takes over what the master's controls follow. */
  static Map<String, ModulePlan> addTo(Map<String, ModulePlan> plans, Catalog catalog) {
    ModulePlan master = requireNonNull(plans.get(Catalog.MASTER));
    Map<String, Follow> kept = new HashMap<>(master.follows());
    Map<String, Follow> taken = new HashMap<>(kept);
    kept.keySet().removeAll(PARAMETERS);
    taken.keySet().retainAll(PARAMETERS);
    // The tempo of a block is settled before any other module runs in it.
    taken.replaceAll((name, follow) -> follow.withTiming(Follow.Timing.NEXT_BLOCK));

    Map<String, ModulePlan> all = new LinkedHashMap<>(plans);
    all.put(Catalog.MASTER, master.withLinks(kept, master.formulas(), null));
    all.put(
        KEY,
        catalog
            .implicitModule(KEY, new TempoModule())
            .copyAs(
                KEY,
                master.fields(),
                List.of(),
                master.parameters().stream().filter(each -> takes(master, each.name())).toList())
            .withLinks(taken, FormulaPlan.NONE, null));
    return all;
  }

  @Override
  public String name() {
    return "tempo";
  }

  @Override
  public String help() {
    return "Keeps the beat.";
  }

  @Override
  public Processor declare(Setup setup) {
    Out<Values> beats = setup.output(BEAT.port(), BEAT_SHAPE, "Each beat.");
    return setup instanceof EngineSetup engine ? engine.driveTempo(beats) : tick -> {};
  }
}
