package cellophone.engine;

import cellophone.patch.VoicePlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;

/** Builds the voices of one module, with all that they have in common. */
final class VoiceGraphBuilder {
  private final VoicePlan plan;
  private final Map<String, LiveParameter> parameters;
  private final List<NewestInlet> outer;
  private final EngineContext context;

  /** For each formula, whether any voice has reported a result that is not finite. */
  private final Map<String, AtomicBoolean> reported = new HashMap<>();

  /**
   * @param parameters those of the module that holds the voices
   * @param outer its inputs for the formulas' sources that lie outside the voice
   */
  VoiceGraphBuilder(
      VoicePlan plan,
      Map<String, LiveParameter> parameters,
      List<NewestInlet> outer,
      EngineContext context) {
    this.plan = plan;
    this.parameters = parameters;
    this.outer = outer;
    this.context = context;
  }

  VoiceGraph build() {
    return new VoiceGraph(
        plan,
        parameters,
        outer,
        key -> reported.computeIfAbsent(key, each -> new AtomicBoolean()),
        context);
  }

  /** A voice for the warm-up, whose formulas report nothing. */
  VoiceGraph buildSpare() {
    return new VoiceGraph(plan, parameters, outer, key -> new AtomicBoolean(true), context);
  }
}
