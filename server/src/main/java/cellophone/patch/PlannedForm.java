package cellophone.patch;

import cellophone.api.Clock;
import cellophone.api.Tempo;
import org.jspecify.annotations.Nullable;

/**
 * Goes through a form as a {@link FormPlayer} does, but from one event to the next, without an
 * engine. It begins in the first section, at sample 0.
 */
public final class PlannedForm {
  private final FormWalk walk;
  private FormWalk.Visit visit;

  /** The position in the visit at which the gallery closed; NaN while it is open. */
  private double restsAt = Double.NaN;

  private Form.@Nullable Part jump;
  private SectionLength.Measure jumpOn = SectionLength.Measure.SECONDS;
  private long notBefore;

  public PlannedForm(FormWalk walk, Tempo tempo) {
    this.walk = walk;
    visit = walk.visit(0, walk.form().parts().get(0), 0, tempo);
  }

  public Form.Part part() {
    return visit.part();
  }

  /**
   * The sample at which the next section begins if the tempo holds; {@code NEVER} if it does not.
   */
  public long due(long now, Tempo tempo) {
    long earliest = Math.max(now, notBefore);
    if (jump != null) {
      return FormWalk.start(jump.lasts().measure(), FormWalk.start(jumpOn, earliest, tempo), tempo);
    }
    return rests() ? Clock.NEVER : FormWalk.handover(visit, next(), earliest, tempo);
  }

  private Form.Part next() {
    return jump != null ? jump : walk.next(visit);
  }

  /** Begins the next section, and returns it. */
  public Form.Part goOn(long now, Tempo tempo) {
    visit = walk.visit(visit.step() + 1, next(), now, tempo);
    jump = null;
    notBefore = now + 1;
    restsAt = rests() ? visit.measure().line(now, tempo) : Double.NaN;
    return visit.part();
  }

  /**
   * Does an action of the {@link FormModule}.
   *
   * @param earliest the first sample at which it can make a section begin
   */
  public void act(String action, double[] arguments, long now, long earliest, Tempo tempo) {
    SectionLength.Measure given = SectionLength.Measure.ofCode((long) arguments[1]);
    notBefore = Math.max(notBefore, earliest);
    if (action.equals(FormModule.JUMP)) {
      jumpOn = given;
      jump = walk.form().withId((long) arguments[0]);
    } else if (jump == null) {
      double distance =
          given.distance(arguments[0], tempo)
              * given.samplesInOne(tempo)
              / visit.measure().samplesInOne(tempo);
      endAt(
          arguments[0] < 0
              ? Double.POSITIVE_INFINITY
              : Math.ceil(played(now, tempo) + distance - 1e-9));
    }
  }

  /** Its time stands still until {@link #resume}. */
  public void rest(long now, Tempo tempo) {
    restsAt = played(now, tempo);
  }

  /** After a rest, the next section cannot begin before {@code earliest}. */
  public void resume(long now, long earliest, Tempo tempo) {
    double rested = Math.rint(visit.measure().position(now, tempo) - played(now, tempo));
    endAt(visit.end() + rested);
    notBefore = rested == 0 ? notBefore : earliest;
    restsAt = Double.NaN;
  }

  public boolean rests() {
    return !Double.isNaN(restsAt);
  }

  private double played(long now, Tempo tempo) {
    return rests() ? restsAt : visit.measure().position(now, tempo);
  }

  private void endAt(double end) {
    visit = new FormWalk.Visit(visit.step(), visit.part(), end);
  }

  public FormPlayer.Start place(long now, Tempo tempo) {
    return new FormPlayer.Start(
        visit.step(), visit.part(), visit.end() - played(now, tempo), jump, jumpOn);
  }
}
