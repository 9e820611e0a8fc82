package cellophone.control;

import cellophone.api.Literal;
import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Engine;
import cellophone.engine.MemoryFit;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Length;
import cellophone.patch.Literals;
import cellophone.patch.Patch;
import cellophone.patch.Scene;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds the newest patch, and is the one place where checked changes take effect, on one machine
 * and in a cluster alike. Thread-safe; its lock is never held while a patch is read.
 */
public final class Committer {
  /** How commands reach the engine: at once, or at the time that a cluster has agreed on. */
  public interface Delivery {
    /** Reserves room for the commands in the engine's queue. */
    CommandBatch admit(Patch patch, List<Command> commands) throws Refusal;

    /** The latest time that still counts as "at once" rather than as a timed bundle. */
    long soonest();

    void send(CommandBatch batch, long notBefore);

    /** Has the newest patch built, and swapped in together with the batch. */
    void sendWithRebuild(CommandBatch batch, long notBefore);

    /** Has the present values kept as the scene of that name. */
    void storeScene(String name) throws Refusal;
  }

  private static final Logger LOG = LoggerFactory.getLogger(Committer.class);
  private static final String SCENE_PROBLEM = "scene";

  private final Engine engine;
  private final Rebuilder rebuilder;
  private final ParameterValues values;
  private final SceneStore scenes = new SceneStore();
  private final Delivery local = new LocalDelivery();

  /**
   * What scenes have meant to set in the modules that are left out, by canonical address or
   * pattern.
   */
  private final Map<String, Literal> deferred = new LinkedHashMap<>();

  private volatile AddressSpace addresses;

  Committer(Engine engine) {
    this.engine = engine;
    addresses = new AddressSpace(engine.patch());
    values = new ParameterValues(engine, this::addresses);
    rebuilder = new Rebuilder(engine, this::revert);
  }

  /**
   * Checks and commits messages that a cluster has agreed on, as {@link Proposer} gave them, and
   * returns their commands.
   */
  public List<Command> commit(
      List<Message> messages, long notBefore, EchoFilter echoes, Delivery delivery)
      throws BadMessage, Refusal {
    Transaction transaction;
    do {
      transaction = new Transaction(addresses, scenes, true);
      for (Message message : messages) {
        transaction.addUnaliased(message);
      }
      transaction.unknown.stream()
          .map(Message::address)
          .filter(address -> !addresses.isLeftOut(AddressSpace.canonical(address)))
          .forEach(address -> LOG.warn("{} has left the patch since it was sent", address));
    } while (!commit(transaction, notBefore, echoes, delivery));
    return transaction.list.commands;
  }

  /** Returns false, and does nothing, if the patch has changed since the transaction began. */
  synchronized boolean commit(
      Transaction transaction, long notBefore, EchoFilter echoes, Delivery delivery)
      throws Refusal {
    if (!transaction.base().equals(addresses)) {
      return false;
    }
    CommandBatch batch = delivery.admit(transaction.addresses().patch(), transaction.list.commands);
    addresses = transaction.addresses();
    if (notBefore <= delivery.soonest()) {
      values.expect(transaction.list.assignments, batch, echoes);
    }
    if (transaction.reshapes()) {
      sendWithRebuild(batch, notBefore, delivery);
    } else {
      delivery.send(batch, notBefore);
    }
    deferred.keySet().removeAll(transaction.scenes.deferred.keySet());
    deferred.putAll(transaction.scenes.deferred);
    if (transaction.scenes.recall != null) {
      scenes.recalled(transaction.scenes.recall.name());
      reportScene(transaction.scenes.recall.shortfall().orElse(null));
    }
    transaction.scenes.forgets.forEach(name -> scenes.forget(addresses.patch(), name));
    for (String name : transaction.scenes.stores) {
      delivery.storeScene(name);
    }
    return true;
  }

  /**
   * The engine is told under the lock, so that it can hold back every later command for a new
   * module.
   */
  private void sendWithRebuild(CommandBatch batch, long notBefore, Delivery delivery) {
    engine.scheduler().expectRebuild(addresses.patch(), batch);
    delivery.sendWithRebuild(batch, notBefore);
  }

  /** Opens or closes the gallery. */
  public void setOpen(Command.SetOpen change, Delivery delivery) throws Refusal {
    Patch patch = addresses.patch();
    delivery.send(
        delivery.admit(patch, List.of(new Command(patch.module(Catalog.MASTER), "", change))),
        Controller.NOW);
  }

  /** Keeps the values, which are by canonical address, as the scene of that name. */
  public void storeScene(String name, Map<String, Object> sceneValues) {
    scenes.store(addresses.patch(), name, sceneValues);
    reportScene(null);
  }

  /** A scene that did not fit is a problem until another is in force, or the patch is replaced. */
  private void reportScene(@Nullable String shortfall) {
    engine.health().problem(SCENE_PROBLEM, shortfall);
    if (shortfall != null && !engine.isLive()) {
      // Live, every problem is logged anyway.
      LOG.warn("{}", shortfall);
    }
  }

  /**
   * Plays a patch that has been read anew. What messages have changed in the running one stays,
   * unless the new text has changed it too. One that a cluster has agreed on is not refused for its
   * size, but loses modules.
   */
  public void install(Patch read, Delivery delivery) throws BadPatch, Refusal {
    boolean agreed = !delivery.equals(local);
    while (true) {
      AddressSpace base = addresses;
      Patch edited = read.withEditsThatFit(base.patch().source().edits());
      AddressSpace next =
          new AddressSpace(
              agreed ? MemoryFit.of(engine.memoryBudget(), edited, engine.patch()) : edited);
      engine.memoryBudget().check(next.patch(), engine.patch());
      synchronized (this) {
        if (base.equals(addresses)) {
          CommandBatch batch = delivery.admit(next.patch(), List.of());
          replace(next);
          sendWithRebuild(batch, Controller.NOW, delivery);
          return;
        }
      }
    }
  }

  /**
   * Plays a patch that leaves less out than {@code base}, unless that is no longer the newest. The
   * modules that come in go on from the snapshot, with what scenes have set since.
   */
  void bringIn(AddressSpace base, Patch fuller, Snapshot saved) throws BadPatch, Refusal {
    Transaction transaction = new Transaction(new AddressSpace(fuller), scenes, true);
    Map<String, Literal> due =
        new LinkedHashMap<>(new Scene("", deferred()).expanded(fuller).values());
    due.keySet().removeIf(address -> !base.isLeftOut(address));
    SceneRecall recalled =
        SceneRecall.of(new Scene(scenes.current(), due), Length.ZERO, transaction);
    Patch patch = transaction.addresses().patch();
    engine.memoryBudget().check(patch, engine.patch());
    List<Command> commands = new ArrayList<>(transaction.list.commands);
    commands.add(new Command(patch.module(Catalog.MASTER), "", new Command.RestoreModules(saved)));
    synchronized (this) {
      if (base.equals(addresses)) {
        CommandBatch batch = local.admit(patch, commands);
        replace(transaction.addresses());
        reportScene(recalled.shortfall().orElse(null));
        sendWithRebuild(batch, Controller.NOW, local);
      }
    }
  }

  private synchronized Map<String, Literal> deferred() {
    return new LinkedHashMap<>(deferred);
  }

  /**
   * The present values, to be stored under that name. For modules that are left out, they are what
   * the scene had.
   */
  public Map<String, Object> valuesToStore(String name) {
    AddressSpace newest = addresses;
    Map<String, Object> all = values.asScene();
    scenes
        .find(newest.patch(), name)
        .map(Scene::values)
        .orElse(Map.of())
        .forEach(
            (address, value) -> {
              if (newest.isLeftOut(address)) {
                all.put(address, Literals.toPlain(value));
              }
            });
    return all;
  }

  /** Takes a patch as it is. The caller asks for the rebuild. */
  public synchronized void replace(AddressSpace next) {
    addresses = next;
    deferred.keySet().removeIf(address -> !next.mayBeLeftOut(address));
    reportScene(null);
  }

  /** Has the newest patch built, and swapped in together with the batches. */
  public synchronized void rebuild(List<CommandBatch> batches, long notBefore) {
    batches.forEach(batch -> engine.scheduler().expectRebuild(addresses.patch(), batch));
    rebuilder.request(addresses.patch(), batches, notBefore);
  }

  /** Builds the newest patch again, which replaces only the modules that have been abandoned. */
  public void rebuildNow() {
    rebuild(List.of(engine.scheduler().admitEmpty()), Controller.NOW);
  }

  /**
   * Goes back to the patch that is playing, unless a later one has taken the failed one's place.
   */
  private synchronized void revert(Patch failed) {
    if (addresses.patch().equals(failed)) {
      addresses = new AddressSpace(engine.patch());
    }
  }

  AddressSpace addresses() {
    return addresses;
  }

  ParameterValues values() {
    return values;
  }

  SceneStore scenes() {
    return scenes;
  }

  Rebuilder rebuilder() {
    return rebuilder;
  }

  Delivery local() {
    return local;
  }

  /** Until the engine starts, even the control stage can still make the first sample. */
  Delivery atStart() {
    return new LocalDelivery() {
      @Override
      public void send(CommandBatch batch, long notBefore) {
        super.send(batch.stamped(engine.time(), engine.time()), notBefore);
      }
    };
  }

  /** On one machine, everything goes straight to the engine. */
  private class LocalDelivery implements Delivery {
    @Override
    public CommandBatch admit(Patch patch, List<Command> commands) throws Refusal {
      return commands.isEmpty()
          ? engine.scheduler().admitEmpty()
          : engine.scheduler().admit(patch, commands);
    }

    @Override
    public long soonest() {
      return engine.time() + engine.patch().audio().lookahead();
    }

    @Override
    public void send(CommandBatch batch, long notBefore) {
      engine.scheduler().send(batch, notBefore);
    }

    @Override
    public void sendWithRebuild(CommandBatch batch, long notBefore) {
      rebuild(List.of(batch), notBefore);
    }

    @Override
    public void storeScene(String name) {
      Committer.this.storeScene(name, valuesToStore(name));
    }
  }
}
