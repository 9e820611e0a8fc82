package cellophone.harness;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Tick;
import java.util.Map;

/** Calls one module's processor for each frame, command and wake-up, on its sample. */
final class ModuleRunner implements Tick {
  private final String name;
  private final int blockSize;
  private final HarnessSetup setup;
  private final Processor processor;
  private final boolean audio;

  private long time;
  private int length;
  private long wake = Clock.NEVER;
  private long notBefore;
  private long restarts;
  private boolean started;

  ModuleRunner(
      String name,
      ModuleType type,
      String settings,
      Harness.Options options,
      Map<String, ModuleRunner> sources) {
    this.name = name;
    blockSize = options.blockSize;
    setup = new HarnessSetup(this, new Settings(settings, options.folder, sources), options);
    processor = type.declare(setup);
    setup.build();
    audio =
        setup.inputs().stream().anyMatch(InputPort::isAudio)
            || setup.outputs().values().stream().anyMatch(OutputPort::isAudio);
  }

  /** The sample of the next thing that it has to do. */
  long due() {
    long due = started ? Math.min(wake, parameters().due()) : 0;
    for (InputPort<?> input : setup.inputs()) {
      due = Math.min(due, input.due());
    }
    return Math.max(due, notBefore);
  }

  /** Runs a module without audio, which gets at most one tick a sample. */
  void tick(long now) {
    parameters().advanceRamps(now);
    notBefore = now + 1;
    if (receive(now)) {
      process(0);
    }
  }

  /** Runs a module with audio over one block, which is cut wherever something arrives. */
  void playBlock(long start, long end) {
    setup.inputs().forEach(InputPort::takeAudio);
    parameters().advanceRamps(start);
    for (long now = start; now < end; now += length) {
      // A module with a clock gets an empty tick first, since it may ask to be woken soon.
      boolean empty = receive(now) && setup.hasClock();
      process(empty ? 0 : (int) (Math.max(now, Math.min(end, due())) - now));
    }
    setup.outputs().values().forEach(output -> output.publishAudio(start));
  }

  /** Takes what is due, and returns whether any of it is new to the processor. */
  private boolean receive(long now) {
    time = now;
    length = 0;
    boolean woken = !started || wake <= now;
    wake = wake <= now ? Clock.NEVER : wake;
    woken |= parameters().apply(now, started);
    started = true;
    boolean news = parameters().hasFired() || (woken && setup.hasClock());
    for (InputPort<?> input : setup.inputs()) {
      news |= input.takeFrame(now);
    }
    return news;
  }

  private void process(int samples) {
    length = samples;
    processor.process(this);
    setup.outputs().values().forEach(OutputPort::publishFrame);
  }

  /** Before the first block: see {@link cellophone.api.Setup#readAhead}. */
  void readAhead() {
    setup
        .earlyAudio()
        .forEach(
            (input, early) ->
                input.sources().forEach(source -> source.owner().runEarly(source, early.get())));
  }

  private void runEarly(OutputPort<?> output, Audio early) {
    int readers = setup.outputs().values().stream().mapToInt(OutputPort::readers).sum();
    if (readers > 1 || !setup.inputs().isEmpty() || setup.hasClock()) {
      return;
    }
    for (int done = 0; done < early.length(); done += length) {
      process(Math.min(blockSize, early.length() - done));
      InputPort.mix((Audio) output.frame(), early, done, length);
    }
  }

  /** See {@link cellophone.api.Setup#stepper}. A source without a step asks its own sources. */
  void stepSources(InputPort<?> input, long sample) {
    for (OutputPort<?> port : input.sources()) {
      ModuleRunner source = port.owner();
      if (!audio && !source.audio && !source.parameters().requestStep(sample)) {
        source.setup.inputs().forEach(each -> source.stepSources(each, sample));
      }
    }
  }

  void restart() {
    restarts++;
    started = false;
    wake = Clock.NEVER;
    setup.zeroState();
    processor.reset();
    setup.inputs().forEach(InputPort::repeat);
  }

  void wakeAt(long sample) {
    wake = Math.max(sample, time + Math.max(1, length));
  }

  /** Whether a source has finished, so that what is made from its frame is the last too. */
  boolean isEnding() {
    return setup.inputs().stream().anyMatch(input -> input.frame().last());
  }

  /** Whether only input frames make the module run, and all its inputs have settled. */
  boolean isSettled() {
    return !audio
        && !setup.hasClock()
        && !setup.inputs().isEmpty()
        && setup.inputs().stream().allMatch(input -> input.frame().settled());
  }

  void dropCaptured() {
    setup.outputs().values().forEach(output -> output.captured().clear());
  }

  void close() {
    processor.close();
  }

  @Override
  public long time() {
    return time;
  }

  @Override
  public int offset() {
    return audio ? (int) (time % blockSize) : 0;
  }

  @Override
  public int length() {
    return length;
  }

  OutputPort<?> firstOutput() {
    return setup.outputs().values().stream()
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("'" + name + "' has no output"));
  }

  OutputPort<?> output(String port) {
    return Parameters.find("output", port, setup.outputs());
  }

  String name() {
    return name;
  }

  boolean hasAudio() {
    return audio;
  }

  long restarts() {
    return restarts;
  }

  HarnessSetup setup() {
    return setup;
  }

  Parameters parameters() {
    return setup.parameters();
  }
}
