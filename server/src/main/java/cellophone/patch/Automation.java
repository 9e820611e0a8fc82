package cellophone.patch;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What a piece does unattended: its scenes, rules, form, schedule and alerts, and what its staff
 * may do.
 */
public record Automation(
    SceneTable sceneTable,
    List<WhenRule> rules,
    Form form,
    Schedule schedule,
    Alerts alerts,
    Staff staff) {

  /** By canonical name. */
  public Map<String, Scene> scenes() {
    return sceneTable.scenes();
  }

  /** What the rules and the sections send, which the piece's own clock decides. */
  public Stream<MessageSpec> firedMessages() {
    return Stream.concat(rules.stream().flatMap(rule -> rule.messages().stream()), form.messages());
  }

  /** What the rules, the sections and the cues send. */
  public Stream<MessageSpec> messages() {
    return Stream.concat(firedMessages(), schedule.cueMessages().stream());
  }

  /** The other programs that those go to. */
  public Stream<Endpoint> destinations() {
    return messages().map(MessageSpec::to).filter(Objects::nonNull).distinct();
  }

  static Automation read(
      Section keys, PortResolver resolver, SceneTable sceneTable, HttpSettings http) {
    Map<String, Scene> scenes = sceneTable.scenes();
    List<WhenRule> rules =
        keys.sections(
            "when",
            null,
            "What happens as a value crosses a bound.",
            each -> WhenRule.read(each, resolver, scenes.keySet()));
    Form form = FormReader.read(keys, resolver, scenes.keySet());
    Schedule schedule =
        keys.optionalSection(
                "schedule",
                null,
                "Opening hours and cues.",
                each -> Schedule.read(each, resolver, scenes.keySet()))
            .orElse(Schedule.NONE);
    Alerts alerts =
        keys.optionalSection(
                "alerts", "webhook", "What counts as trouble, and who is told.", Alerts::read)
            .orElse(Alerts.DEFAULT);
    Staff staff =
        keys.optionalSection(
                "staff",
                null,
                "What the page at /server/staff offers.",
                each -> Staff.read(each, scenes, http))
            .orElse(Staff.NONE);
    return new Automation(sceneTable, rules, form, schedule, alerts, staff);
  }
}
