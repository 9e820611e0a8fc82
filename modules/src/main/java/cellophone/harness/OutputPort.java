package cellophone.harness;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Out;
import cellophone.api.Partials;
import cellophone.api.Shape;
import cellophone.api.Values;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** An output. It captures a copy of each frame, and hands that copy to its readers. */
final class OutputPort<F extends Frame> implements Out<F> {
  private final ModuleRunner owner;
  private final Shape<F> shape;
  private final List<F> captured = new ArrayList<>();
  private final List<Consumer<F>> readers = new ArrayList<>();

  // Two frames take turns, so the next one holds stale contents, as it does in the engine.
  private Supplier<F> newest;
  private Supplier<F> stale;
  private boolean filling;

  OutputPort(ModuleRunner owner, Shape<F> shape, Supplier<F> newest, Supplier<F> stale) {
    this.owner = owner;
    this.shape = shape;
    this.newest = newest;
    this.stale = stale;
  }

  @Override
  public Shape<F> shape() {
    return shape;
  }

  @Override
  public F next(int span) {
    if (isAudio()) {
      throw new IllegalStateException("audio has a frame every block; fill frame()");
    } else if (!filling) {
      Supplier<F> before = newest;
      newest = stale;
      stale = before;
      filling = true;
    }
    frame().stamp(owner.time(), span, owner.isEnding());
    if (owner.isSettled()) {
      frame().markSettled();
    }
    return frame();
  }

  @Override
  public F frame() {
    return newest.get();
  }

  boolean isAudio() {
    return shape.kind() == Audio.class;
  }

  ModuleRunner owner() {
    return owner;
  }

  List<F> captured() {
    return captured;
  }

  void addReader(Consumer<F> reader) {
    readers.add(reader);
  }

  int readers() {
    return readers.size();
  }

  /** After each tick. */
  void publishFrame() {
    if (filling) {
      filling = false;
      publish();
    }
  }

  /** After each block. */
  void publishAudio(long start) {
    if (isAudio()) {
      frame().stamp(start, shape.width(), false);
      publish();
    }
  }

  private void publish() {
    F frame = frame();
    if (!isFinite(frame)) {
      throw new IllegalStateException(
          "at sample %d, '%s' has made something that is not a number"
              .formatted(frame.time(), owner.name()));
    }
    F copy = shape.newFrame();
    copy(frame, copy, frame.time());
    captured.add(copy);
    readers.forEach(reader -> reader.accept(copy));
  }

  /** Copies a frame's contents, span and marks. */
  static void copy(Frame from, Frame to, long time) {
    to.copy(from);
    to.stamp(time, from.span(), from.last());
    if (from.settled()) {
      to.markSettled();
    }
  }

  private static boolean isFinite(Frame frame) {
    if (frame instanceof Audio audio) {
      return Float.isFinite(audio.peak(0, audio.length()));
    } else if (frame instanceof Partials partials) {
      return Stream.of(partials.frequencies(), partials.amplitudes(), partials.phases())
          .allMatch(OutputPort::isFinite);
    }
    return !(frame instanceof Values values) || isFinite(values.array());
  }

  private static boolean isFinite(double[] numbers) {
    return DoubleStream.of(numbers).allMatch(Double::isFinite);
  }
}
