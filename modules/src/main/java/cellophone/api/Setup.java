package cellophone.api;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Supplier;

/**
 * Where a module declares itself. Patch checks, OSC addresses, the schema and the reference all
 * derive from these calls. Names are lower case with hyphens, and no two within a type are the
 * same.
 */
public interface Setup {
  int sampleRate();

  /** Samples in an audio frame. */
  int blockSize();

  /** Channels of the sound device. */
  int channels();

  /**
   * In the order of the channels; empty if the patch has none. A module that asks is rebuilt when
   * they change.
   */
  List<Speaker> speakers();

  /** Whether the module is one of a voice's, and so starts over with each note. */
  boolean inVoice();

  // Ports

  /**
   * An input that must be connected. A list of sources is summed (audio) or merged (notes). One of
   * notes may be left open, since the module gets a {@code note} message that plays it.
   */
  <F extends Frame> In<F> input(String name, Class<F> kind, String help);

  /** An input that takes any one of several kinds; its shape tells which it got. */
  In<?> inputOfAny(String name, List<Class<? extends Frame>> kinds, String help);

  <F extends Frame> Optional<In<F>> optionalInput(String name, Class<F> kind, String help);

  /** An input of audio that keeps a list of sources apart. */
  List<In<Audio>> audioInputs(String name, String help);

  /** An output. The first is the one that the module's bare name stands for. */
  <F extends Frame> Out<F> output(String name, Shape<F> shape, String help);

  // Parameters

  /** A number that may change while the piece plays. */
  Param number(String name, Range range, Unit unit, double fallback, String help);

  /** A live number where the patch or the fallback gives one, and else a live list. */
  Numbers numbers(String name, Range range, Unit unit, double[] fallback, String help);

  <T> Live<T> live(String name, Type<T> type, T fallback, String help);

  /**
   * A setting that shapes the module, such as a size or a file. Changing it rebuilds the module.
   */
  <T> T fixed(String name, Type<T> type, T fallback, String help);

  /** The same, for a setting that may be left out. */
  <T> Optional<T> fixed(String name, Type<T> type, String help);

  /** Whether the patch gives that parameter a value. */
  boolean isGiven(String name);

  Trigger trigger(String name, String help);

  /**
   * A message with numbers, such as {@code paint x y state}. The handler runs on the module's
   * thread, at the message's sample, with one clamped value for each argument.
   */
  void action(String name, List<Argument> arguments, String help, Consumer<double[]> handler);

  /**
   * Reports a setting that cannot work with the others. Declaring goes on; the patch is refused.
   */
  void refuse(String name, String why);

  /** Tells the user of something that works, but probably not as meant. */
  void warn(String name, String why);

  // Memory. State is what the module needs to go on from where it is. It starts as zeros, and
  // belongs to the engine, which zeroes it again when the module starts over.

  LongState longState(String name);

  DoubleState doubleState(String name);

  /** A state array of primitives, such as {@code double[].class}. */
  <A> Supplier<A> state(String name, Class<A> arrayType, int length);

  /** A frame kept as state. */
  <F extends Frame> Supplier<F> state(String name, Shape<F> shape);

  /** Working memory of about that many bytes, made only if the module is really going to run. */
  <T> Supplier<T> scratch(long bytes, Supplier<T> maker);

  // Services

  Clock clock();

  Dice dice();

  Bands bands();

  Alarm alarm();

  /**
   * For work that may wait or allocate, and throws nothing. Running the result has it done soon on
   * another thread; in a render, at once.
   */
  Runnable background(Runnable work);

  /**
   * Lets the module have the source of an input take a step at a later sample, if that is at rate
   * 0.
   */
  LongConsumer stepper(In<?> input);

  /**
   * For a module that delays an input by so many samples. A source without inputs that feeds
   * nothing else then runs that much early, and this gives what it made before the start. Else it
   * is silence.
   */
  Supplier<Audio> readAhead(In<Audio> input, int samples);

  /**
   * Names a kernel that is too slow to play until it has been compiled. Before the first sound that
   * needs it, the exercise is repeated until the compiler has done its work.
   */
  void warmUp(String kernel, Supplier<Runnable> exercise);
}
