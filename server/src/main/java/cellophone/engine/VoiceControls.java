package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.patch.Parameter;
import java.util.List;

/** Makes the controls that a holder has for the parameters of its nest. */
final class VoiceControls {
  private VoiceControls() {}

  /** Values are shared by all the copies, and triggers and actions passed to each. */
  static Control of(Parameter parameter, List<VoiceGraph> graphs) {
    if (parameter instanceof Parameter.Dial dial) {
      return new Knob(dial);
    } else if (parameter instanceof Parameter.Setting<?> setting) {
      return setting.live() ? new Choice<>(requireNonNull(setting.value())) : (order, now) -> false;
    }
    String[] path = parameter.name().split("/", 2);
    return (order, now) -> {
      for (int i = 0; i < graphs.size(); i++) {
        graphs.get(i).node(path[0]).controls().pass(path[1], order, now);
      }
      return false;
    };
  }
}
