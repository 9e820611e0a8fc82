package cellophone.harness;

import cellophone.api.Audio;
import cellophone.api.Clock;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Notes;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Shape;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/** A module type that gives what a test has prepared. */
record Feed(Function<Setup, Processor> body) implements ModuleType {
  @Override
  public String name() {
    return "feed";
  }

  @Override
  public String help() {
    return "Gives what a test has prepared.";
  }

  @Override
  public Processor declare(Setup setup) {
    return body.apply(setup);
  }

  /** The frames are in order of time. */
  static <F extends Frame> Feed frames(Shape<F> shape, List<F> frames) {
    if (shape.kind() == Audio.class) {
      throw new IllegalArgumentException("sound is fed as samples, with feedAudio");
    }
    return new Feed(
        setup -> {
          Out<F> out = setup.output("out", shape, "");
          Clock clock = setup.clock();
          LongState sent = setup.longState("sent");
          return tick -> {
            int next = (int) sent.get();
            if (next < frames.size() && frames.get(next).time() <= tick.time()) {
              F frame = frames.get(next++);
              OutputPort.copy(frame, out.next(frame.span()), tick.time());
              sent.set(next);
            }
            clock.wakeAt(next < frames.size() ? frames.get(next).time() : Clock.NEVER);
          };
        });
  }

  static Feed values(double[][] frames, int span) {
    return evenly(
        Shape.values(frames[0].length), frames.length, span, (frame, i) -> frame.set(frames[i]));
  }

  static Feed grids(int states, int[][][] grids, int span) {
    Shape<Grid> shape = Shape.grid(grids[0][0].length, grids[0].length, 1, states);
    return evenly(
        shape,
        grids.length,
        span,
        (grid, i) -> {
          grid.generation(i);
          for (int row = 0; row < grid.rows(); row++) {
            grid.setRow(row, grids[i][row]);
          }
        });
  }

  private static <F extends Frame> Feed evenly(
      Shape<F> shape, int count, int span, ObjIntConsumer<F> filler) {
    List<F> frames = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      F frame = shape.newFrame();
      filler.accept(frame, i);
      frame.stamp((long) i * span, span, false);
      frames.add(frame);
    }
    return frames(shape, frames);
  }

  static Feed notes(Note[] notes) {
    Map<Long, Notes> frames = new TreeMap<>();
    for (int id = 0; id < notes.length; id++) {
      Note note = notes[id];
      frames
          .computeIfAbsent(note.on(), Feed::emptyNotes)
          .add(Notes.Event.ON, id, note.channel(), note.pitch(), note.velocity());
      frames
          .computeIfAbsent(note.off(), Feed::emptyNotes)
          .add(Notes.Event.OFF, id, note.channel(), note.pitch(), 0);
    }
    return frames(Shape.notes(), List.copyOf(frames.values()));
  }

  private static Notes emptyNotes(long time) {
    Notes frame = Shape.notes().newFrame();
    frame.stamp(time, 0, false);
    return frame;
  }

  static Feed audio(float[][] channels) {
    return new Feed(
        setup -> {
          Out<Audio> out = setup.output("out", Shape.audio(channels.length, setup.blockSize()), "");
          LongState played = setup.longState("played");
          return tick -> {
            out.frame().clear(tick.offset(), tick.length());
            for (int c = 0; c < channels.length; c++) {
              int from = (int) Math.min(played.get(), channels[c].length);
              int length = Math.min(tick.length(), channels[c].length - from);
              System.arraycopy(channels[c], from, out.frame().channel(c), tick.offset(), length);
            }
            played.add(tick.length());
          };
        });
  }
}
