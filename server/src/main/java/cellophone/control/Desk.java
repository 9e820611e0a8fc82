package cellophone.control;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.engine.Command;
import cellophone.engine.Engine;
import cellophone.engine.Event;
import cellophone.engine.Footprint;
import cellophone.engine.Reading;
import cellophone.engine.Refusal;
import cellophone.patch.AudioSettings;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.Plain;
import cellophone.patch.Script;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
  private final Scenes scenes = new Scenes();
  private volatile Tree tree;
  private volatile @Nullable Ledger ledger;
  private volatile Runnable reloader = () -> {};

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
    Draft draft = new Draft(tree, scenes);
    for (Message message : messages) {
      draft.add(message);
    }
    AudioSettings audio = tree.patch().audio();
    long soonest =
        engine.time() + (ledger == null ? audio.lookahead() : ledger.agreement().notice());
    boolean reshapes = !draft.tree().equals(tree);
    try {
      if (reshapes) {
        Footprint.check(draft.tree().patch(), engine.patch());
      }
      if (reshapes && engine.isLive() && notBefore > soonest + audio.rate()) {
        // Built now, it would hold up every other change of shape until its time.
        double early = (double) (notBefore - soonest) / audio.rate() - 0.75;
        rebuilder.later(early, () -> retry(messages, notBefore));
      } else {
        if (ledger != null) {
          ledger.propose(draft, notBefore, known);
        } else {
          Event event = engine.intake().admit(draft.tree().patch(), draft.commands);
          accept(draft, notBefore <= soonest ? event : null, known);
          if (reshapes) {
            rebuild(List.of(event), notBefore);
          } else {
            engine.intake().send(event, notBefore);
          }
          draft.stores.forEach(name -> scenes.store(tree.patch(), name, liveValues()));
        }
        if (draft.reloads) {
          reloader.run();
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

  /** For {@link #handle}, where the sender is no subscriber. */
  public static void tellNobody(String key, Object value) {}

  /** Takes on the draft's patch and scene; and its values, if their event lands soon. */
  synchronized void accept(Draft draft, @Nullable Event soon, BiConsumer<String, Object> known) {
    tree = draft.tree();
    if (soon != null) {
      remember(draft, soon, known);
    }
    draft.recalled.ifPresent(scenes::recalled);
  }

  /** Opens or closes the gallery. */
  void move(Command.Door door) throws Refusal {
    Ledger shared = ledger;
    if (shared != null) {
      shared.propose(door);
    } else {
      Patch patch = tree.patch();
      engine
          .intake()
          .send(
              engine
                  .intake()
                  .admit(patch, List.of(new Command(patch.module(Catalog.SERVER), "", door))),
              NOW);
    }
  }

  /** As a scene would have them. */
  synchronized Map<String, Object> liveValues() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Tree.Leaf leaf : tree.leaves()) {
      ModulePlan module = leaf.module();
      if (leaf.parameter() instanceof Parameter.Valued valued
          && !valued.shapes()
          && !module.key().equals(Catalog.SERVER)) {
        Reading reading = engine.read(module, valued.name());
        boolean follows =
            module.isFollowing(valued.name())
                && (reading == null || (!reading.byHand() && !isPending(leaf, reading)));
        values.put(
            leaf.key(),
            follows
                ? Plain.of(tree.patch().written(module.key(), valued.name()))
                : requireNonNull(valued.write(value(leaf))));
      }
    }
    return values;
  }

  /**
   * Plays another text of the patch. What messages have changed stays, unless the text has changed
   * it too.
   */
  public void reload(Script script) throws BadPatch {
    Patch read = read(script);
    Ledger shared = ledger;
    if (shared == null) {
      install(read);
      renew();
      return;
    }
    Footprint.check(read, engine.patch());
    try {
      shared.proposeText(script.text());
    } catch (Refusal e) {
      throw new BadPatch(script.origin(), e.why());
    }
  }

  /** Refuses what the running piece cannot change to. */
  Patch read(Script script) throws BadPatch {
    Patch read = new PatchReader(tree.patch().catalog()).read(script, tree.patch().seed());
    Optional<String> fixed = tree.patch().restartFor(read);
    if (fixed.isPresent()) {
      throw new BadPatch(
          script.origin(), "'" + fixed.get() + "' has changed, which takes a restart");
    }
    return read;
  }

  synchronized void install(Patch read) throws BadPatch {
    Patch next = read.keeping(tree.patch().script().edits());
    Footprint.check(next, engine.patch());
    replace(next);
  }

  synchronized void replace(Patch next) {
    tree = new Tree(next);
    pending.clear();
  }

  /** Builds the newest patch again, which replaces only what is not as it should be. */
  public void renew() {
    rebuild(List.of(engine.intake().admitNothing()), NOW);
  }

  synchronized void rebuild(List<Event> admitted, long notBefore) {
    rebuilder.request(tree.patch(), admitted, notBefore);
  }

  /** In a cluster. */
  void answerTo(Ledger shared) {
    ledger = shared;
  }

  /** Empty on one machine. */
  Optional<Agreement> agreement() {
    return Optional.ofNullable(ledger).map(Ledger::agreement);
  }

  /** What {@code /server/reload} does. It may not wait. */
  public void onReload(Runnable work) {
    reloader = work;
  }

  /** Offline, this comes between blocks, and builds what has been asked for. */
  public void advance() {
    if (engine.isSettled()) {
      rebuilder.rebuild();
    }
  }

  public Scenes scenes() {
    return scenes;
  }

  private boolean isPending(Tree.Leaf leaf, Reading reading) {
    Pending sent = pending.get(leaf.key());
    return sent != null && reading.serial() < sent.serial;
  }

  private void remember(Draft draft, Event event, BiConsumer<String, Object> known) {
    for (Draft.Assignment each : draft.assignments) {
      if (each.command() >= 0) {
        pending.put(
            each.leaf().key(),
            new Pending(each.value(), event.orders().get(each.command()).serial()));
      }
      if (each.asSent()) {
        known.accept(each.leaf().key() + each.form().suffix(), each.value());
      }
    }
  }

  private void retry(List<Message> messages, long notBefore) {
    try {
      handle(messages, notBefore, Desk::tellNobody);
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
    if (reading != null && isPending(leaf, reading)) {
      return requireNonNull(pending.get(leaf.key())).value;
    }
    return reading != null ? reading.value() : ((Parameter.Valued) newest.parameter()).value();
  }

  /** The figures of {@code /server/status}. */
  public Map<String, Object> status() {
    return Status.of(engine, tree.patch(), scenes);
  }

  @Override
  public void close() {
    rebuilder.close();
  }
}
