package cellophone.control;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import cellophone.engine.Engine;
import cellophone.engine.Footprint;
import cellophone.engine.Health;
import cellophone.engine.Reading;
import cellophone.engine.Refusal;
import cellophone.engine.Ticket;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns messages into commands and rebuilds, and knows every parameter's value. For any thread. */
public final class Desk implements AutoCloseable {
  /** As a time: as soon as possible. */
  public static final long NOW = Long.MIN_VALUE;

  private static final Logger LOG = LoggerFactory.getLogger(Desk.class);

  /** A value that has been sent to the engine and may not have reached its module yet. */
  private record Pending(Object value, long serial) {}

  private final Engine engine;
  private final Rebuilder rebuilder;
  private final Map<String, Pending> pending = new HashMap<>();
  private volatile Tree tree;

  public Desk(Engine engine) {
    this.engine = engine;
    tree = new Tree(engine.patch());
    rebuilder = new Rebuilder(engine, this::revert);
  }

  /** Of the newest patch, which may still be on its way to the engine. */
  public Tree tree() {
    return tree;
  }

  /**
   * Does all that the messages say, on one sample, or none of it.
   *
   * @param notBefore a sample, or {@link #NOW}
   * @param known is told each address, in canonical form, whose new value the sender has no need to
   *     hear
   * @return the answers to those that ask
   */
  public synchronized List<Message> handle(
      List<Message> messages, long notBefore, BiConsumer<String, Object> known) throws BadMessage {
    Draft draft = new Draft(tree);
    for (Message message : messages) {
      draft.add(message);
    }
    AudioSettings audio = tree.patch().audio();
    long soonest = engine.time() + audio.lookahead();
    boolean reshapes = !draft.tree().equals(tree);
    try {
      if (reshapes) {
        Footprint.check(draft.tree().patch(), engine.patch());
      }
      if (reshapes && notBefore > soonest + audio.rate()) {
        // Built now, it would hold up every other change of shape until its time.
        double early = (double) (notBefore - soonest) / audio.rate() - 0.75;
        rebuilder.later(early, () -> retry(messages, notBefore));
      } else {
        Ticket ticket = engine.admit(draft.commands);
        if (reshapes) {
          tree = draft.tree();
          rebuilder.request(tree.patch(), ticket, notBefore);
        } else {
          engine.send(ticket, notBefore);
        }
        if (notBefore <= soonest) {
          remember(draft, ticket, known);
        }
      }
    } catch (Refusal e) {
      throw messages.get(0).refuse(e.why());
    } catch (BadPatch e) {
      throw messages.get(0).refuse(e.why());
    }
    return draft.questions.stream()
        .map(each -> each.form().report(each.leaf(), value(each.leaf())))
        .toList();
  }

  private void remember(Draft draft, Ticket ticket, BiConsumer<String, Object> known) {
    for (Draft.Assignment each : draft.assignments) {
      if (each.command() >= 0) {
        pending.put(each.leaf().key(), new Pending(each.value(), ticket.serial(each.command())));
      }
      if (each.asSent()) {
        known.accept(each.leaf().key() + each.form().suffix(), each.value());
      }
    }
  }

  private void retry(List<Message> messages, long notBefore) {
    try {
      handle(messages, notBefore, (key, value) -> {});
    } catch (BadMessage e) {
      LOG.warn("a timed bundle no longer fits: {}: {}", e.address(), e.why());
    }
  }

  private synchronized void revert(Patch failed) {
    if (tree.patch().equals(failed)) {
      tree = new Tree(engine.patch());
    }
  }

  /** What it is now, or is about to be. Null for a setting that has been left out. */
  public synchronized @Nullable Object value(Tree.Leaf leaf) {
    Tree.Leaf newest = requireNonNullElse(tree.leaf(leaf.key()), leaf);
    Reading reading = engine.read(newest.module(), newest.parameter().name());
    Pending sent = pending.get(leaf.key());
    if (sent != null && reading != null && reading.serial() < sent.serial) {
      return sent.value;
    }
    return reading != null ? reading.value() : ((Parameter.Valued) newest.parameter()).value();
  }

  /** The figures of {@code /server/status}. */
  public Map<String, Object> status() {
    Health health = engine.health();
    Map<String, Object> status = new LinkedHashMap<>();
    status.put("time", engine.time());
    status.put("rate", tree.patch().audio().rate());
    status.put("load", Math.round(health.load() * 1000) / 1000.0);
    status.put("xruns", health.xruns.get());
    status.put("late", health.late.get());
    status.put("dropped", health.dropped.get());
    status.put("refused", health.refused.get());
    status.put("device", health.device());
    status.put("faults", health.faults().stream().map(Health.Fault::module).toList());
    status.put(
        "mended",
        health.mended().entrySet().stream()
            .collect(toMap(each -> each.getKey().module(), Map.Entry::getValue, Long::sum)));
    status.put("problems", health.faults().stream().map(Health.Fault::toString).toList());
    status.put("open", true);
    status.put("scenes", List.of());
    status.put("scene", "");
    return status;
  }

  @Override
  public void close() {
    rebuilder.close();
  }
}
