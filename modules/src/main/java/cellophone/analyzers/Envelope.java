package cellophone.analyzers;

import cellophone.api.Hints;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Param;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Unit;
import cellophone.api.Values;
import java.util.function.Supplier;

/** Turns flashing bins into levels: the mean, over some frames, of each bin's recent maximum. */
public final class Envelope implements ModuleType {
  private static final int MAX_FRAMES = 256;

  /** Made by the service loader. */
  public Envelope() {}

  @Override
  public String name() {
    return "envelope";
  }

  @Override
  public String help() {
    return "Holds each value's peaks and smooths them, so that flashing bins become steady levels.";
  }

  @Override
  public Processor declare(Setup setup) {
    In<Values> in = setup.input("in", Values.class, "The values to follow.");
    Hints hints = in.shape().hints();
    Hints steady =
        new Hints(hints.firstBin(), hints.lastBin(), 1, hints.spacing(), hints.normalize());
    Out<Values> out = setup.output("out", in.shape().withHints(steady), "Their envelopes.");
    Range frames = Range.whole(1, MAX_FRAMES);
    Param hold =
        setup.number(
            "hold",
            frames,
            Unit.FRAMES,
            hints.period(),
            "How long a peak is held. By default, the automaton's period.");
    Param smooth =
        setup.number(
            "smooth",
            frames,
            Unit.FRAMES,
            hints.period(),
            "How many frames are averaged. By default, the automaton's period.");
    int size = in.shape().size();
    Supplier<double[]> inputs = setup.state("inputs", double[].class, MAX_FRAMES * size);
    Supplier<double[]> maxima = setup.state("maxima", double[].class, MAX_FRAMES * size);
    Supplier<double[]> row = setup.scratch(8L * size, () -> new double[size]);
    LongState frameCount = setup.longState("seen");
    LongState lastSpan = setup.longState("span");
    return tick -> {
      if (in.frame().settled()) {
        // No more frames will come, so one long frame stands for those that it would take to
        // settle.
        long span = in.frame().span() + lastSpan.get() * (hold.intValue() + smooth.intValue() - 2);
        fill(inputs.get(), in.frame().array());
        fill(maxima.get(), in.frame().array());
        out.next((int) Math.min(Integer.MAX_VALUE, span)).copy(in.frame());
        return;
      }
      lastSpan.set(in.frame().span());
      int newest = (int) (frameCount.add(1) % MAX_FRAMES);
      double[] result = out.next(in.frame().span()).array();
      System.arraycopy(in.frame().array(), 0, inputs.get(), newest * size, size);
      maximum(inputs.get(), newest, hold.intValue(), row.get(), result);
      System.arraycopy(result, 0, maxima.get(), newest * size, size);
      mean(maxima.get(), newest, smooth.intValue(), row.get(), result);
    };
  }

  private static void fill(double[] history, double[] values) {
    for (int at = 0; at < history.length; at += values.length) {
      System.arraycopy(values, 0, history, at, values.length);
    }
  }

  /** Java vectorises a loop only over arrays that line up, so a frame is copied out first. */
  private static void copyFrame(double[] history, int frame, double[] into) {
    System.arraycopy(history, Math.floorMod(frame, MAX_FRAMES) * into.length, into, 0, into.length);
  }

  private static void maximum(
      double[] history, int newest, int frames, double[] row, double[] result) {
    copyFrame(history, newest, result);
    for (int back = 1; back < frames; back++) {
      copyFrame(history, newest - back, row);
      for (int i = 0; i < result.length; i++) {
        result[i] = Math.max(result[i], row[i]);
      }
    }
  }

  /** Sums the whole window each time, since a running sum would never return to exactly 0. */
  private static void mean(
      double[] history, int newest, int frames, double[] row, double[] result) {
    for (int back = 1; back < frames; back++) {
      copyFrame(history, newest - back, row);
      for (int i = 0; i < result.length; i++) {
        result[i] += row[i];
      }
    }
    for (int i = 0; i < result.length; i++) {
      result[i] /= frames;
    }
  }
}
