package cellophone.engine;

import cellophone.api.Alarm;
import cellophone.api.Clock;
import cellophone.api.LongState;
import cellophone.api.Out;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Values;
import cellophone.formula.Operator;
import cellophone.formula.Program;
import cellophone.patch.FormulaPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Works out the formulas of one module, at its start and at each frame of any source. */
final class FormulaEvaluator implements Processor {
  private static final String NOT_FINITE =
      "a formula's result was not a finite number, so it kept the last one";

  // The bits of what is known of a source.
  private static final byte ARRIVED = 1;
  private static final byte SETTLED = 2;
  private static final byte LAST = 4;

  /** Fills a slot from a source's frame; see {@link FormulaPlan.Slot}. */
  private record Read(int slot, int index, @Nullable Operator aggregate) {}

  private static final class Source {
    final NewestInlet inlet;
    final boolean looped;
    final boolean outside;
    final Read[] reads;

    Source(NewestInlet inlet, FormulaPlan.Source plan, List<Read> reads) {
      this.inlet = inlet;
      looped = plan.looped() && !plan.isOutside();
      outside = plan.isOutside();
      this.reads = reads.toArray(Read[]::new);
    }

    /** A frame from outside the voice may have come while the voice was silent. */
    boolean isFresh() {
      return outside ? inlet.version() > 0 : inlet.fresh();
    }
  }

  private final Source[] sources;
  private final Program[] programs;
  private final Out<Values> out;
  private final Clock clock;
  private final Alarm alarm;
  private final AtomicBoolean reported;
  private final double[][] registers;
  private final int block;
  private final int sampleRate;
  private final boolean inVoice;

  // State. The slots are part of it, since frames from the audio stage are not saved.
  private final double[] variables;
  private final double[] results;
  private final byte[] marks;
  private final LongState waitsUntil;
  private final LongState hasResult;

  /**
   * @param inputs one for each of the plan's sources
   * @param reported whether a result that is not finite has been reported; voices share it
   */
  FormulaEvaluator(
      Setup setup,
      FormulaPlan plan,
      List<NewestInlet> inputs,
      Out<Values> out,
      AtomicBoolean reported) {
    List<FormulaPlan.Slot> slots = plan.slots();
    List<List<Read>> reads = inputs.stream().<List<Read>>map(each -> new ArrayList<>()).toList();
    for (int i = 0; i < slots.size(); i++) {
      FormulaPlan.Slot slot = slots.get(i);
      reads.get(slot.source()).add(new Read(i, slot.index(), slot.aggregate()));
    }
    sources = new Source[inputs.size()];
    Arrays.setAll(sources, i -> new Source(inputs.get(i), plan.sources().get(i), reads.get(i)));
    programs = plan.programs().toArray(Program[]::new);
    this.out = out;
    this.reported = reported;
    clock = setup.clock();
    alarm = setup.alarm();
    registers = plan.programs().stream().map(Program::newRegisters).toArray(double[][]::new);
    block = setup.blockSize();
    sampleRate = setup.sampleRate();
    inVoice = setup.inVoice();
    variables = setup.state("variables", double[].class, slots.size()).get();
    results = setup.state("results", double[].class, programs.length).get();
    marks = setup.state("marks", byte[].class, sources.length).get();
    waitsUntil = setup.longState("waits-until");
    hasResult = setup.longState("has-result");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    int span = Integer.MAX_VALUE;
    int ofAll = ARRIVED | SETTLED;
    int ofAny = 0;
    for (int i = 0; i < sources.length; i++) {
      Source source = sources[i];
      if (source.isFresh()) {
        Values frame = source.inlet.frame();
        fillSlots(source.reads, frame.array());
        marks[i] = (byte) (ARRIVED | (frame.settled() ? SETTLED : 0) | (frame.last() ? LAST : 0));
        span = Math.min(span, source.looped ? block : frame.span());
      }
      // A loop never comes to rest, and would keep its own mark of the end for ever.
      ofAll &= source.looped ? ARRIVED : marks[i];
      ofAny |= source.looped ? 0 : marks[i];
    }
    span = span == Integer.MAX_VALUE ? sampleRate / 50 : span;
    boolean complete = (ofAll & ARRIVED) != 0;
    if (!complete && isWaiting(now)) {
      return;
    }
    evaluate(complete);
    if (hasResult.get() != 0) {
      Values frame = out.next(span);
      frame.set(results);
      frame.stamp(now, span, (ofAny & LAST) != 0);
      if ((ofAll & SETTLED) != 0) {
        frame.markSettled();
      }
    }
  }

  private void fillSlots(Read[] reads, double[] values) {
    for (Read read : reads) {
      variables[read.slot] =
          read.aggregate == null ? values[read.index] : Program.aggregate(read.aggregate, values);
    }
  }

  /**
   * A source counts as 0 until its first frame. But a formula that a reload has added waits a
   * moment for those that come from the audio stage, or else what follows it would jump.
   */
  private boolean isWaiting(long now) {
    if (waitsUntil.get() == 0) {
      waitsUntil.set(now == 0 || inVoice ? -1 : now + sampleRate / 4);
    }
    boolean waiting = hasResult.get() == 0 && now < waitsUntil.get();
    if (waiting) {
      clock.wakeAt(waitsUntil.get());
    }
    return waiting;
  }

  private void evaluate(boolean complete) {
    if (waitsUntil.get() > 0) {
      waitsUntil.set(-1);
      clock.wakeAt(Clock.NEVER);
    }
    for (int i = 0; i < programs.length; i++) {
      double result = programs[i].run(variables, registers[i]);
      if (Double.isFinite(result)) {
        results[i] = result + 0.0; // never -0
        hasResult.set(1);
      } else if (complete && !reported.getAndSet(true)) {
        alarm.mended(NOT_FINITE);
      }
    }
  }
}
