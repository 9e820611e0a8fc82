package cellophone.engine;

import cellophone.patch.ModulePlan;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/** The modules that one thread runs, and the stamped commands that wait for them. */
final class Stage {
  final OpeningFade opening = new OpeningFade();

  private final EngineContext context;
  private final boolean audio;
  private final PriorityQueue<ScheduledCommand> waiting =
      new PriorityQueue<>(CommandQueue.CAPACITY + 1);
  private Map<String, Node> nodes = Map.of();
  private GraphRunner runner;

  Stage(EngineContext context, boolean audio) {
    this.context = context;
    this.audio = audio;
    runner = new GraphRunner(List.of(), context.audio().block());
  }

  void add(ScheduledCommand scheduled) {
    waiting.add(scheduled);
  }

  /** Returns false if a full ring or a visit stopped it short of the block's end. */
  boolean run(long start) {
    long end = start + context.audio().block();
    while (!waiting.isEmpty() && waiting.element().time < end) {
      if (waiting.element().command.change() instanceof Command.RunOnStage onStage
          && !onStage.task().run(this, start)) {
        return false;
      }
      ScheduledCommand scheduled = waiting.remove();
      if (!deliver(scheduled) && scheduled.audio == audio) {
        context.waiting().decrementAndGet();
      }
    }
    runner.beforeBlock(start, opening.isClosed(start));
    return runner.run(start, end);
  }

  /** Returns whether it now waits in a module's queue. */
  private boolean deliver(ScheduledCommand scheduled) {
    Command.Change change = scheduled.command.change();
    ModulePlan target = scheduled.command.module();
    Node node = nodes.get(target.key());
    if (scheduled.cancelled) {
      return false;
    } else if (change instanceof Command.SetOpen setOpen) {
      opening.set(setOpen, scheduled.time);
    } else if (change instanceof Command.SkipGenerations skip) {
      runner.skipUntil(skip.until());
    } else if (change instanceof Command.RunOnStage
        || node == null
        || !node.type().equals(target.type())
        || node.isAudio() != audio) {
      return false;
    } else if (change instanceof Command.AbandonModule) {
      node.recovery().markAbandoned(scheduled.time);
    } else {
      node.parameters().enqueue(scheduled);
      return true;
    }
    return false;
  }

  /** Takes back the commands of a module that is leaving, for whatever has its name next. */
  void takeBackCommands(Node leaving) {
    for (ScheduledCommand scheduled = leaving.parameters().dequeue();
        scheduled != null;
        scheduled = leaving.parameters().dequeue()) {
      waiting.add(scheduled);
    }
  }

  void install(Map<String, Node> byName, GraphRunner next) {
    nodes = byName;
    runner = next;
    next.adopt();
  }

  @SuppressWarnings("ReferenceEquality") // a graph is never changed, only replaced
  boolean plays(Graph graph) {
    return nodes == graph.nodes();
  }

  boolean isAudio() {
    return audio;
  }

  GraphRunner runner() {
    return runner;
  }
}
