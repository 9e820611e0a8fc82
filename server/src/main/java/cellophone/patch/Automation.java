package cellophone.patch;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a piece does unattended: its scenes, rules, form, schedule and alerts.
 *
 * @param webhook null for none
 * @param silence the seconds of silence while open that count as a problem; 0 for never
 */
public record Automation(
    SceneTable sceneTable,
    List<WhenRule> rules,
    Form form,
    Schedule schedule,
    @Nullable URI webhook,
    double silence) {
  private static final double DEFAULT_SILENCE_SECONDS = 60;

  private record Alerts(@Nullable URI webhook, double silence) {}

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

  static Automation read(Section keys, PortResolver resolver, SceneTable sceneTable) {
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
                "alerts",
                "webhook",
                "Who is told of trouble.",
                each ->
                    new Alerts(
                        each.named(
                            "webhook",
                            Automation::readUrl,
                            "Is sent JSON whenever the problems change."),
                        each.get(
                            "silence",
                            MessageSpec.TIME,
                            DEFAULT_SILENCE_SECONDS,
                            "So much of it while open is a problem. 0 is never.")))
            .orElse(new Alerts(null, DEFAULT_SILENCE_SECONDS));
    return new Automation(sceneTable, rules, form, schedule, alerts.webhook, alerts.silence);
  }

  private static URI readUrl(Literal literal) throws BadValue {
    String expects = "an address that starts with http:// or https://";
    try {
      URI url = new URI(literal.text(expects));
      if (url.getHost() != null && String.valueOf(url.getScheme()).matches("(?i)https?")) {
        return url;
      }
    } catch (URISyntaxException e) {
      throw new BadValue("this is no web address: " + e.getReason(), literal);
    }
    throw BadValue.expected(expects, literal);
  }
}
