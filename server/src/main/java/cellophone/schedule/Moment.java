package cellophone.schedule;

import static java.util.Objects.requireNonNull;

import cellophone.api.Processor;
import cellophone.api.internal.TempoStretch;
import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.PlannedValues;
import cellophone.engine.Command;
import cellophone.engine.Engine;
import cellophone.engine.Refusal;
import cellophone.patch.Form;
import cellophone.patch.FormPlayer;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.RuleDetector;
import cellophone.patch.SectionLength;
import cellophone.patch.WhenRule;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A show at one instant, as its {@link Itinerary} has it: all that an engine needs to start there.
 * Automata and sounds begin afresh.
 *
 * @param since when the show began, which is its sample 0
 * @param sample the first block that is not before the instant
 * @param triggers those that the section has fired
 * @param unsent the cues and rules that have come due, but have yet to land
 * @param form null for a patch without one
 * @param rules of those that the itinerary follows
 */
public record Moment(
    Instant since,
    long sample,
    PlannedValues.Start values,
    TempoStretch tempo,
    List<Command> triggers,
    List<Unsent> unsent,
    FormPlayer.@Nullable Start form,
    Map<WhenRule, RuleDetector.State> rules) {

  /** Messages that land together, and not before that sample. */
  public record Unsent(List<Message> messages, long sample) {}

  /** The same with a jump to that section, which begins as soon as it can. */
  public Moment jumpingTo(Form.Part part) {
    FormPlayer.Start place = requireNonNull(form);
    return new Moment(
        since,
        sample,
        values,
        tempo,
        triggers,
        unsent,
        new FormPlayer.Start(
            place.step(), place.part(), place.left(), part, SectionLength.Measure.SECONDS),
        rules);
  }

  /** The patch to build. */
  public Patch patch() {
    return values.patch();
  }

  /** Sets an engine that was built from {@link #patch} at {@link #sample}, before it starts. */
  void impose(Engine engine, Controller controller) throws BadMessage, Refusal {
    engine.tempo().startWith(tempo, sample);
    for (ModulePlan plan : patch().placement().modules().values()) {
      Processor processor = engine.processor(plan);
      if (processor instanceof FormPlayer player && form != null) {
        player.startAt(form);
      } else if (processor instanceof RuleDetector detector) {
        Optional.ofNullable(rules.get(detector.rule())).ifPresent(detector::startWith);
      }
    }
    values.send(controller, triggers);
  }
}
