package cellophone.patch;

import cellophone.api.Clock;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Processor;
import cellophone.api.Setup;
import cellophone.api.Tick;
import cellophone.api.Values;
import cellophone.support.Json;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/**
 * Watches the value of one {@link WhenRule}, as a module of the control stage that has no address.
 * So the rule is exact to the sample, and its state is saved, compared and kept through a rebuild
 * as any module's is.
 */
record RuleModule(WhenRule rule) implements ModuleType {
  /**
   * The plans that run those rules. A rule's key depends on nothing but the rule, so that it keeps
   * its state when others come and go.
   */
  static List<ModulePlan> plans(List<WhenRule> rules, Catalog catalog) {
    Map<String, Integer> repeats = new HashMap<>();
    List<ModulePlan> plans = new ArrayList<>();
    for (WhenRule rule : rules) {
      String digest = digest(rule);
      // The name cannot collide, since a patch's module names contain no dot.
      String name = "when." + digest + "." + repeats.merge(digest, 1, Integer::sum);
      plans.add(
          catalog
              .implicitModule(name, new RuleModule(rule))
              .withInputsFrom(rule.sources().toList()));
    }
    return plans;
  }

  /** It is stored in snapshots, as a part of the key. */
  private static String digest(WhenRule rule) {
    return Json.digest(
        List.of(
            rule.values().stream()
                .map(each -> List.of(each.source().module(), each.source().port(), each.index()))
                .toList(),
            DoubleStream.of(
                    rule.firing().above(),
                    rule.firing().below(),
                    rule.disarmed().above(),
                    rule.disarmed().below(),
                    rule.seconds(),
                    rule.rest())
                .mapToObj(Double::doubleToLongBits)
                .toList(),
            rule.messages().stream().map(MessageSpec::toString).toList()));
  }

  @Override
  public String name() {
    return "when";
  }

  @Override
  public String help() {
    return "A rule of the patch.";
  }

  @Override
  public Processor declare(Setup setup) {
    return new Detector(rule, setup);
  }

  private static final class Detector implements Processor, Firing.Source {
    private final WhenRule rule;
    private final List<In<Values>> inputs = new ArrayList<>();
    private final long waitSamples;
    private final long restSamples;
    private final int block;
    private final Clock clock;

    /**
     * The newest of each value. They are state, since frames from the audio stage are not saved.
     */
    private final Supplier<double[]> values;

    private final LongState holds;
    private final LongState heldSince;
    private final LongState disarmed;
    private final LongState restsUntil;
    private Consumer<Firing> listener = firing -> {};

    Detector(WhenRule rule, Setup setup) {
      this.rule = rule;
      for (int i = 0; i < rule.values().size(); i++) {
        inputs.add(setup.input("in" + i, Values.class, "A value of the rule."));
      }
      waitSamples = Math.round(rule.seconds() * setup.sampleRate());
      restSamples = Math.round(rule.rest() * setup.sampleRate());
      block = setup.blockSize();
      clock = setup.clock();
      values = setup.state("values", double[].class, inputs.size());
      holds = setup.longState("holds");
      heldSince = setup.longState("held-since");
      disarmed = setup.longState("disarmed");
      restsUntil = setup.longState("rests-until");
    }

    @Override
    public void reportTo(Consumer<Firing> next) {
      listener = next;
    }

    @Override
    public void process(Tick tick) {
      long now = tick.time();
      for (int i = 0; i < inputs.size(); i++) {
        if (inputs.get(i).fresh()) {
          values.get()[i] = inputs.get(i).frame().get(rule.values().get(i).index());
        }
      }
      if (inputs.get(0).fresh()) {
        watch(values.get()[0], now);
      }
      long due =
          holds.get() == 0 || disarmed.get() != 0
              ? Clock.NEVER
              : Math.max(heldSince.get() + waitSamples, restsUntil.get());
      clock.wakeAt(due > now ? due : Clock.NEVER);
      if (due <= now) {
        fire(now);
      }
    }

    private void watch(double value, long now) {
      boolean inBand = rule.firing().has(value);
      if (inBand && holds.get() == 0) {
        heldSince.set(now);
      }
      holds.set(inBand ? 1 : 0);
      if (!rule.disarmed().has(value)) {
        disarmed.set(0);
      }
    }

    private void fire(long now) {
      disarmed.set(1);
      // At most once a block, so that a rule which feeds itself cannot multiply its firings.
      restsUntil.set(Math.max(now + restSamples, (now / block + 1) * block));
      List<Double> arguments = new ArrayList<>();
      for (int i = 1; i < inputs.size(); i++) {
        arguments.add(values.get()[i]);
      }
      listener.accept(new Firing(now, rule.messages(), arguments));
    }
  }
}
