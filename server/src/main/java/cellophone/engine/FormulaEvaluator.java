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

  private static final byte LOOPED = 1;
  private static final byte OUTSIDE = 2;

  /** For each source, {@link #LOOPED} or {@link #OUTSIDE} or neither. */
  private final byte[] kinds;

  // The fields of the slots. Hundreds of formulas fit a core's cache only as arrays.
  private final int[] slotSources;
  private final int[] slotIndices;
  private final @Nullable Operator[] slotAggregates;

  private final Program[] programs;
  private final NewestInlet[] inputs;
  private final Out<Values> out;
  private final Clock clock;
  private final Alarm alarm;
  private final AtomicBoolean reported;
  private final double[] stack;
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
    kinds = new byte[inputs.size()];
    for (int i = 0; i < kinds.length; i++) {
      FormulaPlan.Source source = plan.sources().get(i);
      kinds[i] = source.isOutside() ? OUTSIDE : source.looped() ? LOOPED : 0;
    }
    List<FormulaPlan.Slot> slots = plan.slots();
    slotSources = slots.stream().mapToInt(FormulaPlan.Slot::source).toArray();
    slotIndices = slots.stream().mapToInt(FormulaPlan.Slot::index).toArray();
    slotAggregates = new Operator[slots.size()];
    Arrays.setAll(slotAggregates, i -> slots.get(i).aggregate());
    programs = plan.programs().toArray(Program[]::new);
    this.inputs = inputs.toArray(NewestInlet[]::new);
    this.out = out;
    this.reported = reported;
    clock = setup.clock();
    alarm = setup.alarm();
    stack = new double[plan.programs().stream().mapToInt(Program::stackSize).max().orElse(0)];
    block = setup.blockSize();
    sampleRate = setup.sampleRate();
    inVoice = setup.inVoice();
    variables = setup.state("variables", double[].class, slots.size()).get();
    results = setup.state("results", double[].class, programs.length).get();
    marks = setup.state("marks", byte[].class, kinds.length).get();
    waitsUntil = setup.longState("waits-until");
    hasResult = setup.longState("has-result");
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    int span = readSources();
    int ofAll = ARRIVED | SETTLED;
    int ofAny = 0;
    for (int i = 0; i < kinds.length; i++) {
      // A loop never comes to rest, and would keep its own mark of the end for ever.
      ofAll &= kinds[i] == LOOPED ? ARRIVED : marks[i];
      ofAny |= kinds[i] == LOOPED ? 0 : marks[i];
    }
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

  /** Takes the new frames into the slots, and returns the shortest of their spans. */
  private int readSources() {
    int span = Integer.MAX_VALUE;
    for (int i = 0; i < inputs.length; i++) {
      if (isFresh(i)) {
        Values frame = inputs[i].frame();
        marks[i] = (byte) (ARRIVED | (frame.settled() ? SETTLED : 0) | (frame.last() ? LAST : 0));
        span = Math.min(span, kinds[i] == LOOPED ? block : frame.span());
      }
    }
    for (int i = 0; i < slotSources.length; i++) {
      if (isFresh(slotSources[i])) {
        double[] values = inputs[slotSources[i]].frame().array();
        Operator aggregate = slotAggregates[i];
        variables[i] =
            aggregate == null
                ? values[slotIndices[i]]
                : Program.aggregate(aggregate, values, 0, values.length);
      }
    }
    return span == Integer.MAX_VALUE ? sampleRate / 50 : span;
  }

  /** A frame from outside the voice may have come while the voice was silent. */
  private boolean isFresh(int source) {
    return kinds[source] == OUTSIDE ? inputs[source].version() > 0 : inputs[source].fresh();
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
      double result = programs[i].run(variables, stack);
      if (Double.isFinite(result)) {
        results[i] = result + 0.0; // never -0
        hasResult.set(1);
      } else if (complete && !reported.getAndSet(true)) {
        alarm.mended(NOT_FINITE);
      }
    }
  }
}
