package cellophone.patch;

import cellophone.api.Clock;
import cellophone.api.Dice;
import cellophone.api.Tempo;

/**
 * The way that a seed takes through a {@link Form}, which must have a section. It holds no state
 * and needs no engine, so months of it take a moment. The playing piece goes by it too.
 */
public record FormWalk(Form form, long seed) {
  /** Keeps its random numbers apart from any module's. */
  private static final long KEY = -0x666f726dL;

  /**
   * One stay in a section.
   *
   * @param step how many came before it. The random numbers depend on nothing else
   * @param end the position at which its length is over: a sample, a beat or a bar, as the section
   *     counts. The next section may then wait for its bar
   */
  public record Visit(long step, Form.Part part, double end) {
    SectionLength.Measure measure() {
      return part.lasts().measure();
    }
  }

  /**
   * A visit that begins at that sample. Beats and bars count from the next line, if it is on none.
   */
  public Visit visit(long step, Form.Part part, long sample, Tempo tempo) {
    SectionLength.Measure measure = part.lasts().measure();
    return new Visit(step, part, measure.line(sample, tempo) + length(step, part, tempo));
  }

  /** In samples, beats or bars. */
  double length(long step, Form.Part part, Tempo tempo) {
    return part.lasts().measure().distance(part.lasts().draw(random(2 * step)), tempo);
  }

  /** The section that is chosen to follow. */
  public Form.Part next(Visit visit) {
    double random = random(2 * visit.step + 1);
    int index = 0;
    for (Form.Choice choice : visit.part.next()) {
      index = choice.index();
      random -= choice.chance();
      if (random < 0) {
        break;
      }
    }
    return form.parts().get(index);
  }

  /**
   * The sample at which that section takes over, which is not before {@code earliest}; {@link
   * Clock#NEVER} if the visit does not end.
   */
  public static long handover(Visit visit, Form.Part next, long earliest, Tempo tempo) {
    return start(
        next.lasts().measure(),
        Math.max(earliest, visit.measure().sample(visit.end, tempo)),
        tempo);
  }

  /** The first line of that measure from a sample on. A stopped beat is not waited for. */
  static long start(SectionLength.Measure measure, long earliest, Tempo tempo) {
    return earliest == Clock.NEVER || !tempo.isPlaying()
        ? earliest
        : Math.max(earliest, measure.sample(measure.line(earliest, tempo), tempo));
  }

  private double random(long index) {
    return Dice.draw(Dice.bits(seed, KEY), index);
  }
}
