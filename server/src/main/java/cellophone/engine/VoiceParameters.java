package cellophone.engine;

import static java.util.Objects.requireNonNull;

import cellophone.patch.Parameter;
import java.util.List;

/**
 * Makes the parameters through which a {@code voices} module controls the modules inside its
 * voices.
 */
final class VoiceParameters {
  private VoiceParameters() {}

  /** All voices share one number or setting. A trigger or an action is passed to each voice. */
  static LiveParameter of(Parameter parameter, List<VoiceGraph> graphs) {
    if (parameter instanceof Parameter.Numeric numeric) {
      return new LiveNumber(numeric);
    } else if (parameter instanceof Parameter.Setting<?> setting) {
      return setting.live()
          ? new LiveSetting<>(requireNonNull(setting.value()))
          : (scheduled, now) -> false;
    }
    String module = parameter.path().module().toString();
    String name = parameter.path().name();
    return (scheduled, now) -> {
      for (int i = 0; i < graphs.size(); i++) {
        graphs.get(i).node(module).parameters().pass(name, scheduled, now);
      }
      return false;
    };
  }
}
