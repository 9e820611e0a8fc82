package cellophone.control;

import cellophone.api.Values;
import cellophone.engine.Command;
import cellophone.engine.Engine;
import cellophone.engine.Event;
import cellophone.engine.Footprint;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.engine.Understudy;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Json;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.patch.Relay;
import cellophone.patch.Script;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * One machine's part in an {@link Agreement}. What its desk would do is proposed instead; and what
 * has been agreed is done, at the agreed time. Every ledger gets the same proposals in the same
 * order, so the desks stay alike.
 */
public final class Ledger {

  /** A snapshot that is handed on is no older than this. */
  private static final int KEPT_SECONDS = 15;

  private final Engine engine;
  private final Desk desk;
  private final Agreement agreement;

  /** What a machine that starts from a recent snapshot still has to do. */
  private final List<Event> recent;

  /** Changes of shape that have no time yet, with the commands that came with them. */
  private final List<Event> reshapes = new ArrayList<>();

  private long reshapeNotBefore = Desk.NOW;
  private long forgotten;
  private @Nullable Understudy understudy;

  /** From now on the desk only proposes. The events are those that the engine was resumed with. */
  public Ledger(Engine engine, Desk desk, Agreement agreement, List<Event> resumed) {
    this.engine = engine;
    this.desk = desk;
    this.agreement = agreement;
    recent = new ArrayList<>(resumed);
    desk.answerTo(this);
  }

  Agreement agreement() {
    return agreement;
  }

  // Proposing, for any thread.

  void propose(Draft draft, long notBefore, BiConsumer<String, Object> known) throws Refusal {
    engine.intake().checkRoom(draft.commands.size());
    if (!draft.deeds.isEmpty()) {
      agreement.propose(
          new Agreement.Proposal(
              Map.of("do", draft.deeds.stream().map(Message::written).toList(), "at", notBefore),
              known));
    }
  }

  void proposeText(String text) throws Refusal {
    propose(Map.of("text", text));
  }

  void propose(Command.Door door) throws Refusal {
    propose(Map.of("open", door.open(), "fade", door.samples()));
  }

  /** Sends one frame to the relay of that name. */
  public void proposeValues(String relay, Values frame) throws Refusal {
    propose(
        Map.of(
            "relay",
            relay,
            "frame",
            DoubleStream.concat(DoubleStream.of(frame.span()), DoubleStream.of(frame.array()))
                .boxed()
                .toList()));
  }

  private void propose(Map<String, Object> written) throws Refusal {
    agreement.propose(new Agreement.Proposal(written, Desk::tellNobody));
  }

  // Doing, for one thread.

  /**
   * Does what has been agreed, at that sample; or a lookahead later, for the control stage.
   *
   * @param own the proposal itself, if this machine made it
   */
  public void take(Json.Value agreed, Agreement.@Nullable Proposal own, long sample)
      throws IOException, Refusal {
    Patch patch = desk.tree().patch();
    if (agreed.has("do")) {
      takeMessages(agreed, own, sample);
    } else if (agreed.has("text")) {
      takeText(agreed.get("text").text());
    } else if (agreed.has("store")) {
      desk.scenes().store(patch, agreed.get("store").text(), agreed.get("values").plainFields());
    } else if (agreed.has("open")) {
      Command.Door door = new Command.Door(agreed.get("open").isTrue(), agreed.get("fade").whole());
      send(patch, new Command(patch.module(Catalog.SERVER), "", door), sample);
    } else {
      ModulePlan relay = patch.placement().built().get(agreed.get("relay").text());
      if (relay != null) {
        send(
            patch,
            new Command(relay, Relay.PUT, new Command.Act(agreed.get("frame").numbers())),
            sample);
      }
    }
  }

  private void takeMessages(Json.Value agreed, Agreement.@Nullable Proposal own, long sample)
      throws IOException, Refusal {
    long notBefore = agreed.get("at").whole();
    Draft draft = new Draft(desk.tree(), desk.scenes());
    try {
      for (Json.Value message : agreed.get("do").items()) {
        draft.addOwn(Message.read(message));
      }
    } catch (BadMessage overtaken) {
      // The patch has changed since it was checked, and every machine leaves it out.
      return;
    }
    Event event = engine.intake().admitAgreed(draft.tree().patch(), draft.commands);
    if (draft.tree().equals(desk.tree())) {
      send(event, sample, notBefore);
    } else {
      reshapes.add(event);
      reshapeNotBefore = Math.max(reshapeNotBefore, notBefore);
    }
    desk.accept(
        draft, notBefore <= sample ? event : null, own == null ? Desk::tellNobody : own.known());
    if (own != null) {
      // A value that is moving reads differently on each machine, so one of them reads for all.
      for (String name : draft.stores) {
        propose(Map.of("store", name, "values", desk.liveValues()));
      }
    }
  }

  private void takeText(String text) throws Refusal {
    Script own = desk.tree().patch().script();
    try {
      desk.install(desk.read(new Script(text, own.origin(), own.flags(), List.of())));
    } catch (BadPatch e) {
      throw new Refusal("the patch of another machine cannot be played here: " + e.brief());
    }
    reshapes.add(engine.intake().admitAgreed(desk.tree().patch(), List.of()));
  }

  private void send(Patch patch, Command command, long sample) throws Refusal {
    send(engine.intake().admitAgreed(patch, List.of(command)), sample, Desk.NOW);
  }

  private void send(Event event, long sample, long notBefore) {
    int ahead = event.isAhead() ? event.patch().audio().lookahead() : 0;
    engine.intake().send(event, Math.max(notBefore, sample + ahead));
    recent.add(event);
    if (understudy != null) {
      understudy.hear(event);
    }
  }

  /** Keeps that one told of the events, in place of any before; or none. */
  public void brief(@Nullable Understudy next) {
    understudy = next;
    if (next != null) {
      recent.forEach(next::hear);
    }
  }

  /** Whether the patch has changed since the last rebuild was given a time. */
  public boolean wantsRebuild() {
    return !reshapes.isEmpty();
  }

  /** Has the patch, as it is now, swapped in at that sample. */
  public void rebuild(long sample) {
    if (reshapes.isEmpty()) {
      // This machine has joined since the change, and has it already.
      return;
    }
    desk.rebuild(List.copyOf(reshapes), Math.max(sample, reshapeNotBefore));
    reshapes.clear();
    reshapeNotBefore = Desk.NOW;
  }

  /** To be called now and then. */
  public void forgetThePast() {
    long oldest =
        engine.time()
            - engine.patch().audio().samples(KEPT_SECONDS)
            - 3L * engine.patch().audio().lookahead();
    if (oldest > forgotten + engine.patch().audio().rate()) {
      forgotten = oldest;
      recent.removeIf(event -> event.time() < oldest);
    }
  }

  /** All that another machine needs to go on from a recent snapshot. */
  public SavedState state(Snapshot snapshot) {
    return SavedState.of(
        Instant.now(),
        desk.tree().patch(),
        desk.scenes(),
        recent.stream()
            .filter(event -> event.meant() >= snapshot.time())
            .map(Event::again)
            .toList(),
        snapshot);
  }

  /**
   * Takes the patch, the scenes and the waiting commands of another machine, but not its snapshot.
   * Returns false if that takes a new start.
   */
  public boolean adopt(SavedState theirs) throws IOException, BadPatch {
    Patch own = desk.tree().patch();
    Patch patch = own.adopt(theirs.script(), theirs.seed());
    if (own.restartFor(patch).isPresent()) {
      return false;
    }
    Footprint.check(patch, engine.patch());
    recent.forEach(Event::withdraw);
    reshapes.forEach(Event::withdraw);
    reshapes.add(engine.intake().admitNothing());
    desk.replace(patch);
    rebuild(Desk.NOW);
    recent.clear();
    recent.addAll(theirs.replay(engine, desk, engine.time() + patch.audio().lookahead()));
    return true;
  }
}
