package cellophone.harness;

import cellophone.api.Names;
import java.util.List;
import java.util.Optional;

/**
 * One module in a {@link Harness}. Its commands do what the messages to a running piece do, and so
 * their numbers are clamped. A command that the module does not take is an {@link
 * IllegalArgumentException}.
 */
public final class ModuleUnderTest {
  private final Harness harness;
  private final ModuleRunner runner;
  private long commandTime;

  ModuleUnderTest(Harness harness, ModuleRunner runner) {
    this.harness = harness;
    this.runner = runner;
  }

  /** Adds a module, named after its type, whose {@code in} is this one. Returns the new module. */
  public ModuleUnderTest into(String type, String settings) {
    return harness.add(type, "in: " + runner.name() + ", " + settings);
  }

  /** The same, with the type's default settings. */
  public ModuleUnderTest into(String type) {
    return into(type, "");
  }

  /** Makes the commands that follow land on that sample. Otherwise they land on the next one. */
  public ModuleUnderTest at(long sample) {
    if (sample < harness.time()) {
      throw new IllegalArgumentException("sample " + sample + " has already been played");
    }
    commandTime = sample;
    return this;
  }

  /** Sets a live parameter. The value's text is read as a patch's, such as {@code "-6dB"}. */
  public ModuleUnderTest set(String parameter, Object value) {
    runner.parameters().set(commandTime(), Names.canonical(parameter), String.valueOf(value));
    return this;
  }

  /** Moves a live number to a value over so many seconds. */
  public ModuleUnderTest ramp(String parameter, double value, double seconds) {
    runner.parameters().ramp(commandTime(), Names.canonical(parameter), value, seconds);
    return this;
  }

  public ModuleUnderTest fire(String trigger) {
    runner.parameters().fire(commandTime(), Names.canonical(trigger));
    return this;
  }

  /** Sends an action. Optional arguments may be left out. */
  public ModuleUnderTest act(String action, double... arguments) {
    runner.parameters().act(commandTime(), Names.canonical(action), arguments);
    return this;
  }

  private long commandTime() {
    return Math.max(commandTime, harness.time());
  }

  /**
   * Starts the module over now, as the engine does after a fault or a panic: its state is zeroed
   * and its dice change, while its parameters stay.
   */
  public ModuleUnderTest restart() {
    runner.restart();
    return this;
  }

  /** Plays the whole harness, as {@link Harness#play} does. */
  public ModuleUnderTest play(double seconds) {
    harness.play(seconds);
    return this;
  }

  /** The first output. */
  public CapturedOutput out() {
    return new CapturedOutput(harness, runner.firstOutput());
  }

  public CapturedOutput out(String port) {
    return new CapturedOutput(harness, runner.output(Names.canonical(port)));
  }

  /** A parameter's present value, as its {@link cellophone.api.Type} writes it. */
  public Object value(String parameter) {
    return runner.parameters().written(Names.canonical(parameter));
  }

  /** What the module warned of while it declared itself, each after the name of its setting. */
  public List<String> warnings() {
    return runner.setup().warnings();
  }

  /** Why the module has raised its alarm; empty while that is clear. */
  public Optional<String> alarm() {
    return runner.setup().alarm().raised();
  }

  /** Each thing that the module has reported as put right, oldest first. */
  public List<String> mended() {
    return runner.setup().alarm().mended();
  }
}
