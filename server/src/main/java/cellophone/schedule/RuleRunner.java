package cellophone.schedule;

import cellophone.engine.Engine;
import cellophone.engine.Taps;
import cellophone.patch.MessageSpec;
import cellophone.patch.Patch;
import cellophone.patch.WhenRule;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Keeps a tap for each {@code when} rule of the patch, and sends the rule's message when it fires.
 */
final class RuleRunner {
  private record ActiveRule(WhenRule rule, RuleTap tap, Taps.Handle handle) {}

  private final Engine engine;
  private final Consumer<MessageSpec> sender;
  private final List<ActiveRule> active = new ArrayList<>();

  RuleRunner(Engine engine, Consumer<MessageSpec> sender) {
    this.engine = engine;
    this.sender = sender;
  }

  /** A rule that the patch still has keeps its tap, so a reload does not make it fire again. */
  void follow(Patch patch) {
    List<WhenRule> added = new ArrayList<>(patch.automation().rules());
    for (ActiveRule each : List.copyOf(active)) {
      if (!added.remove(each.rule)) {
        each.handle.close();
        active.remove(each);
      }
    }
    for (WhenRule rule : added) {
      RuleTap tap = new RuleTap(rule, patch.audio());
      active.add(
          new ActiveRule(
              rule,
              tap,
              engine.taps().attach(patch.placement().viaRelay(rule.source()), shape -> tap)));
    }
  }

  void sendDue() {
    for (int i = 0; i < active.size(); i++) {
      while (active.get(i).tap.takeFiring(engine.time())) {
        sender.accept(active.get(i).rule.message());
      }
    }
  }

  /** Drops the firings before that sample, which another machine has sent. */
  void skipTo(long sample) {
    for (ActiveRule each : active) {
      while (each.tap.takeFiring(sample)) {
        // Taking it is all that is needed.
      }
    }
  }
}
