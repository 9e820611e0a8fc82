package cellophone.api;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * What a module uses to declare its ports, parameters and memory. Patch checks, OSC addresses, the
 * schema and the reference all derive from these calls. Names are in lower case with hyphens, and
 * must be unique within a module type. Each {@code fallback} is the default value, and each {@code
 * help} a short description for the reference.
 */
public interface Setup {
  int sampleRate();

  /** The number of samples in an audio frame. */
  int blockSize();

  /**
   * The samples by which frames are made ahead of the sound, and so a fair time to allow background
   * work. It is a whole number of blocks.
   */
  default int lookahead() {
    return (int) Math.ceil(0.064 * sampleRate() / blockSize() - 1e-9) * blockSize();
  }

  /** The number of output channels of the sound device. */
  int channels();

  /**
   * The patch's speakers in channel order; empty if it lists none. A module that calls this is
   * rebuilt when they change.
   */
  List<Speaker> speakers();

  /** Whether the module is inside a {@code voices} module, where it starts over with each note. */
  boolean inVoice();

  // Ports

  /**
   * Declares an input that must be connected. Several sources are summed (audio) or merged (notes).
   * An input of notes may stay unconnected, since it also gives the module a {@code note} message.
   */
  <F extends Frame> In<F> input(String name, Class<F> kind, String help);

  /**
   * Declares an input that accepts any one of several kinds. Its shape tells which kind is
   * connected.
   */
  In<?> inputOfAny(String name, List<Class<? extends Frame>> kinds, String help);

  /** Declares an input that may stay unconnected, in which case the result is empty. */
  <F extends Frame> Optional<In<F>> optionalInput(String name, Class<F> kind, String help);

  /** Declares an audio input whose sources are not summed, and returns one port for each. */
  List<In<Audio>> audioInputs(String name, String help);

  /** Declares an output. The first one is what the module's bare name refers to in a patch. */
  <F extends Frame> Out<F> output(String name, Shape<F> shape, String help);

  // Parameters

  /** Declares a number that may change while the piece plays. */
  Param number(String name, Range range, Unit unit, double fallback, String help);

  /**
   * Declares a live number if the patch (or else the fallback) gives one number, and otherwise a
   * live list.
   */
  Numbers numbers(String name, Range range, Unit unit, double[] fallback, String help);

  /** Declares a choice, switch or list that may change while the piece plays. */
  <T> Live<T> live(String name, Type<T> type, T fallback, String help);

  /**
   * Declares a setting that determines how the module is built, such as a size or a file, and
   * returns its value. Changing it rebuilds the module.
   */
  <T> T fixed(String name, Type<T> type, T fallback, String help);

  /** Declares a fixed setting without a default. The result is empty if the patch leaves it out. */
  <T> Optional<T> fixed(String name, Type<T> type, String help);

  /** Whether the patch gives that parameter a value. */
  boolean isGiven(String name);

  /** Declares a message without arguments, such as {@code reset}. */
  Trigger trigger(String name, String help);

  /**
   * Declares a message with numeric arguments, such as {@code paint x y state}. The handler runs on
   * the module's thread, at the message's sample, with each value clamped to its argument's range.
   */
  void action(String name, List<Argument> arguments, String help, Consumer<double[]> handler);

  /**
   * Rejects the patch because the named setting conflicts with others. This method returns
   * normally, so that declaring can go on and find further mistakes.
   */
  void refuse(String name, String why);

  /** Warns the user about a setting that works, but probably not as intended. */
  void warn(String name, String why);

  // Memory. State is what the module needs to continue from where it is. It starts as zeros. The
  // engine owns it: it saves and restores it, and zeroes it when the module starts over.

  /**
   * Declares one whole number of state. The name identifies it in saved state, so keep it stable.
   */
  LongState longState(String name);

  /** Declares one real number of state. */
  DoubleState doubleState(String name);

  /** Declares state that is an array of primitives, such as {@code double[].class}. */
  <A> Supplier<A> state(String name, Class<A> arrayType, int length);

  /** Declares state that is a frame. */
  <F extends Frame> Supplier<F> state(String name, Shape<F> shape);

  /**
   * Declares about that many bytes of working memory, which is neither saved nor zeroed. {@code
   * maker} is called only if the module is going to run.
   */
  <T> Supplier<T> scratch(long bytes, Supplier<T> maker);

  /** Declares memory that modules have in common. A patch counts it once for each different key. */
  default void share(Object key, long bytes) {}

  // Services

  /** Asks for a clock. This also changes when the module is called: see {@link Clock}. */
  Clock clock();

  /**
   * The tempo at each tick. A module that asks for it, and for a clock, is called whenever it
   * changes. A live number in seconds or hertz follows the tempo without this.
   */
  default Supplier<Tempo> tempo() {
    Tempo steady =
        Tempo.steady(
            sampleRate(), Tempo.DEFAULT.bpm(), Tempo.DEFAULT.beatsPerBar(), Tempo.STRAIGHT);
    return () -> steady;
  }

  /** The module's source of random numbers. */
  Dice dice();

  /** Worker threads for a large grid. A module with an audio port gets a single band. */
  Bands bands();

  /** A way to report trouble without throwing. */
  Alarm alarm();

  /**
   * Declares work that may block or allocate; it must not throw. When the processor runs the
   * result, the work is done soon on another thread, or at once in a render.
   */
  Runnable background(Runnable work);

  /**
   * Returns a function that makes the input's source take one step at a given later sample. It
   * fires the source's {@link Clock#STEP}, and has no effect unless its {@link Clock#RATE} is 0. A
   * source without that trigger passes the request on to its own sources.
   */
  LongConsumer stepper(In<?> input);

  /**
   * Compensates for a module's latency of {@code samples}. If the input's source has no inputs and
   * feeds nothing else, it runs that much early, and the result holds what it made before the
   * start. Otherwise the result is silence.
   */
  Supplier<Audio> readAhead(In<Audio> input, int samples);

  /**
   * Declares a kernel that is too slow for real time until the JIT has compiled it. Before the
   * module first plays, the exercise is run repeatedly until it is compiled.
   */
  void warmUp(String kernel, Supplier<Runnable> exercise);
}
