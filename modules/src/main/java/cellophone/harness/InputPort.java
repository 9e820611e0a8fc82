package cellophone.harness;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.In;
import cellophone.api.Notes;
import cellophone.api.Shape;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** An input. Frames wait in a queue for each source, and sound is summed a block at a time. */
final class InputPort<F extends Frame> implements In<F> {
  private final Shape<F> shape;
  private final List<OutputPort<?>> sources;
  private final List<Queue<Frame>> queues;
  private F frame;
  private boolean fresh;
  private boolean repeating;

  InputPort(Shape<F> shape, List<OutputPort<?>> sources) {
    this.shape = shape;
    this.sources = sources;
    queues = sources.stream().<Queue<Frame>>map(source -> new ArrayDeque<>()).toList();
    frame = shape.newFrame();
  }

  /** Once its module has been accepted. */
  void connect() {
    for (int i = 0; i < sources.size(); i++) {
      sources.get(i).addReader(queues.get(i)::add);
    }
  }

  @Override
  public Shape<F> shape() {
    return shape;
  }

  @Override
  public F frame() {
    return frame;
  }

  @Override
  public boolean fresh() {
    return fresh || isAudio();
  }

  boolean isAudio() {
    return shape.kind() == Audio.class;
  }

  List<OutputPort<?>> sources() {
    return sources;
  }

  /** Takes the next block of each source. One with fewer channels is repeated across ours. */
  void takeAudio() {
    if (!(frame instanceof Audio sum)) {
      return;
    } else if (queues.size() == 1) {
      sum.copy(queues.get(0).remove());
      return;
    }
    sum.clear();
    queues.forEach(queue -> mix((Audio) queue.remove(), sum, 0, sum.length()));
  }

  /** Adds the first samples of a block to a stretch of another. */
  static void mix(Audio block, Audio sum, int offset, int length) {
    for (int c = 0; c < sum.channels(); c++) {
      for (int i = 0; i < length; i++) {
        sum.channel(c)[offset + i] += block.channel(c % block.channels())[i];
      }
    }
  }

  /** The sample of the next frame that waits. */
  long due() {
    long due = Clock.NEVER;
    for (Queue<Frame> queue : queues) {
      due = Math.min(due, due(queue));
    }
    return due;
  }

  private static long due(Queue<Frame> queue) {
    return queue.isEmpty() ? Clock.NEVER : queue.element().time();
  }

  /** Takes the oldest frame if it is due, and returns whether the module has anything new. */
  boolean takeFrame(long now) {
    if (isAudio()) {
      return false;
    }
    int source = sourceDue(now);
    Frame next = source < 0 ? null : queues.get(source).remove();
    if (frame instanceof Notes notes) {
      notes.clear();
      notes.stamp(now, 0, false);
      if (next != null) {
        copyNotes((Notes) next, notes, source);
      }
      fresh = notes.size() > 0;
    } else {
      frame = next == null ? frame : shape.kind().cast(next);
      fresh = next != null || repeating;
    }
    repeating = false;
    return fresh;
  }

  /** The index of the first source that has the oldest frame; -1 if none is due. */
  private int sourceDue(long now) {
    long oldest = due();
    for (int i = 0; oldest <= now && i < queues.size(); i++) {
      if (due(queues.get(i)) == oldest) {
        return i;
      }
    }
    return -1;
  }

  /** The source's index goes into each id, so that two sources never share one. */
  private static void copyNotes(Notes from, Notes to, long source) {
    for (int i = 0; i < from.size(); i++) {
      long id = from.id(i) ^ (source << 48);
      to.add(from.event(i), id, from.channel(i), from.pitch(i), from.velocity(i));
    }
  }

  /** Has the newest frame arrive again, for a module that starts over. */
  void repeat() {
    repeating = frame.span() > 0;
  }
}
