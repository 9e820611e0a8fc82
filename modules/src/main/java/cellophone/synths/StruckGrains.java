package cellophone.synths;

import cellophone.api.Dice;
import cellophone.api.Setup;
import cellophone.dsp.GrainKernel;
import java.util.stream.Stream;

/**
 * Chooses the grains that notes strike. A note gives no notice, so from material that has to be
 * fetched a few grains are kept ready, and chosen anew once in each lookahead.
 */
final class StruckGrains {
  private static final int READY = 8;

  private final GrainChooser chooser;
  private final Dice dice;
  private final int lookahead;
  private final int samplesToFetch;
  private final boolean expected;
  private final GrainPlan struck = new GrainPlan();

  // By the number of the strike, modulo their length.
  private GrainPlan[] ready = plans();
  private GrainPlan[] coming = plans();

  private long strikes;

  /** The sample at which those that are coming become ready; -1 while none are kept. */
  private long turnAt = -1;

  /**
   * @param expected whether notes are sure to come. If not, nothing is fetched before the first
   */
  StruckGrains(Setup setup, GrainChooser chooser, boolean expected) {
    this.chooser = chooser;
    this.expected = expected;
    dice = setup.dice();
    lookahead = setup.lookahead();
    samplesToFetch = GrainCloud.samplesToFetch(setup);
  }

  private static GrainPlan[] plans() {
    return Stream.generate(GrainPlan::new).limit(READY).toArray(GrainPlan[]::new);
  }

  /** Call it at every tick, before any strike. */
  void keepReady(GrainMaterial material, long now) {
    if (material.isInMemory()) {
      turnAt = -1;
    } else if ((expected || strikes > 0) && now >= turnAt) {
      if (turnAt < 0) {
        chooseComing(material);
      }
      GrainPlan[] spent = ready;
      ready = coming;
      coming = spent;
      chooseComing(material);
      turnAt = now + lookahead;
    }
  }

  private void chooseComing(GrainMaterial material) {
    for (long strike = strikes; strike < strikes + READY; strike++) {
      GrainPlan plan = coming[(int) (strike % READY)];
      chooser.choose(material, key(strike), 0, plan);
      if (plan.source != null) {
        // Enough for a note two octaves up, and for the filter's margin before the first frame.
        int margin = GrainKernel.CHUNK;
        int frames = (int) (4 * plan.ratio * Math.min(plan.length, samplesToFetch)) + 2 * margin;
        plan.source.prefetch(plan.lowestFrame(-margin, frames), frames, plan.reversed);
      }
    }
  }

  /** The plan of the next grain, which holds until the next call. */
  GrainPlan strike(GrainMaterial material, double semitones) {
    GrainPlan kept = ready[(int) (strikes % READY)];
    if (turnAt < 0 || kept.source == null) {
      chooser.choose(material, key(strikes), semitones, struck);
    } else {
      struck.copy(kept);
      struck.transpose(semitones);
    }
    strikes++;
    return struck;
  }

  private long key(long strike) {
    return Dice.bits(~dice.take(), strike);
  }

  void reset() {
    strikes = 0;
    turnAt = -1;
  }
}
