package cellophone.engine;

import cellophone.api.Clock;
import cellophone.api.Tempo;
import cellophone.patch.ModulePlan;
import cellophone.patch.TempoModule;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The modules that one thread runs, and the stamped commands that wait for them. */
final class Stage {
  final OpeningFade opening = new OpeningFade();

  private final EngineContext context;
  private final boolean audio;
  private final Queue<ScheduledCommand> waiting = new PriorityQueue<>(CommandQueue.CAPACITY + 1);

  /** Commands that are due, but need a swap that is late. */
  private final Queue<ScheduledCommand> awaitingSwap = new ArrayDeque<>(CommandQueue.CAPACITY + 1);

  /** All nodes of the installed graph, including those of the other stage. */
  private volatile Map<String, Node> nodes = Map.of();

  private final HeldCommands held = new HeldCommands();
  private final Consumer<ScheduledCommand> lander = this::land;

  /**
   * Runs the {@link TempoModule} by itself, ahead of the others. It is empty in the audio stage.
   */
  private GraphRunner tempoRunner;

  private @Nullable Node tempoNode;

  /** The end of the last block whose tempo is settled. A block may be begun more than once. */
  private long settledUntil;

  private GraphRunner runner;
  private long swapTime;

  Stage(EngineContext context, boolean audio) {
    this.context = context;
    this.audio = audio;
    runner = new GraphRunner(List.of(), context.audio().block());
    tempoRunner = runner;
  }

  void add(ScheduledCommand scheduled) {
    waiting.add(scheduled);
  }

  /** Runs one block. Returns false if a full ring or a stage task stopped it before the end. */
  boolean run(long start) {
    long end = start + context.audio().block();
    while (!waiting.isEmpty() && waiting.element().time < end) {
      ScheduledCommand scheduled = waiting.remove();
      if (scheduled.swapTime > swapTime) {
        awaitingSwap.add(scheduled);
      } else if (scheduled.command.change() instanceof Command.RunOnStage onStage) {
        // It is out of the queue while it runs, so a task that throws is not run again.
        finish(scheduled);
        if (!onStage.task().run(this, start)) {
          context.waiting().incrementAndGet();
          waiting.add(scheduled);
          return false;
        }
      } else if (scheduled.command.on() != null && scheduled.landedAt == Clock.NEVER) {
        held.add(scheduled);
      } else if (!deliver(scheduled) && scheduled.audio == audio) {
        finish(scheduled);
      }
    }
    if (settledUntil < end) {
      settledUntil = end;
      settleTempo(start, end);
    }
    runner.beforeBlock(start, opening.isClosed(start));
    return runner.run(start, end);
  }

  /**
   * Goes through the block from one change of tempo to the next, and hands out the held commands
   * whose beat comes. Those may change the tempo in turn.
   */
  private void settleTempo(long start, long end) {
    tempoRunner.beforeBlock(start, false);
    long now = start;
    while (!held.isEmpty() && now < end) {
      Tempo before = tempo().at(now - 1);
      long change =
          tempoNode == null ? tempo().changeAfter(now - 1) : Math.max(now, tempoNode.due());
      long next = Math.min(change, held.firstLanding(before, now));
      if (next >= end) {
        break;
      }
      held.release(before, next, lander);
      tempoRunner.run(now, next + 1);
      held.release(tempo().at(next), next, lander);
      now = next + 1;
    }
    if (now < end) {
      tempoRunner.run(now, end);
    }
  }

  private void land(ScheduledCommand scheduled) {
    Node node = receiver(scheduled.command.module(), scheduled.command.parameter());
    if (node == null || scheduled.cancelled) {
      finish(scheduled);
    } else {
      node.parameters().insert(scheduled);
    }
  }

  private void finish(ScheduledCommand scheduled) {
    context.waiting().decrementAndGet();
    scheduled.markDone();
  }

  /** Returns true if the command now waits in a module's queue, and false if it is done with. */
  private boolean deliver(ScheduledCommand scheduled) {
    Command.Change change = scheduled.command.change();
    Node node = receiver(scheduled.command.module(), scheduled.command.parameter());
    if (scheduled.cancelled) {
      return false;
    } else if (change instanceof Command.SetOpen setOpen) {
      opening.set(setOpen, scheduled.time);
    } else if (change instanceof Command.SkipGenerations skip) {
      runner.skipUntil(skip.until());
    } else if (node != null && change instanceof Command.AbandonModule) {
      node.recovery().markAbandoned(scheduled.time);
    } else if (node != null) {
      node.parameters().enqueue(scheduled);
      return true;
    }
    return false;
  }

  /** The node of this stage that has that parameter of the module, if any. For any thread. */
  @Nullable Node receiver(ModulePlan module, String parameter) {
    return !audio && TempoModule.takes(module, parameter)
        ? nodes.get(TempoModule.KEY)
        : node(module);
  }

  /** The node of that name and type, if this stage runs one. Any thread may call this. */
  @Nullable Node node(ModulePlan module) {
    Node node = nodes.get(module.key());
    return node != null && node.type().equals(module.type()) && node.isAudio() == audio
        ? node
        : null;
  }

  /** Requeues the commands of a module that is being replaced, so that its successor gets them. */
  void takeBackCommands(Node leaving) {
    for (ScheduledCommand scheduled = leaving.parameters().dequeue();
        scheduled != null;
        scheduled = leaving.parameters().dequeue()) {
      waiting.add(scheduled);
    }
  }

  /** Switches to the nodes of a swap that was stamped with that time. */
  void install(Map<String, Node> byName, GraphRunner next, GraphRunner forTempo, long time) {
    nodes = byName;
    tempoNode = audio ? null : byName.get(TempoModule.KEY);
    tempoRunner = forTempo;
    forTempo.adopt();
    runner = next;
    swapTime = time;
    next.adopt();
    while (!awaitingSwap.isEmpty()) {
      waiting.add(awaitingSwap.remove());
    }
  }

  @SuppressWarnings("ReferenceEquality") // a graph is never changed, only replaced
  boolean plays(Graph graph) {
    return nodes == graph.nodes();
  }

  TempoMap tempo() {
    return context.tempo();
  }

  boolean isAudio() {
    return audio;
  }

  GraphRunner runner() {
    return runner;
  }
}
