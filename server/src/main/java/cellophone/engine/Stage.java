package cellophone.engine;

import cellophone.patch.ModulePlan;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/** The modules that one thread runs, and the stamped commands that wait for them. */
final class Stage {
  final Doors doors = new Doors();

  private final Surroundings around;
  private final boolean audio;
  private final PriorityQueue<Order> waiting = new PriorityQueue<>(Inbox.ROOM + 1);
  private Map<String, Node> nodes = Map.of();
  private Runner runner;

  Stage(Surroundings around, boolean audio) {
    this.around = around;
    this.audio = audio;
    runner = new Runner(List.of(), around.audio().block());
  }

  void add(Order order) {
    waiting.add(order);
  }

  /** Returns false if a full ring or a visit stopped it short of the block's end. */
  boolean run(long start) {
    long end = start + around.audio().block();
    while (!waiting.isEmpty() && waiting.element().time < end) {
      if (waiting.element().command.change() instanceof Command.Visit visit
          && !visit.guest().visit(this, start)) {
        return false;
      }
      Order order = waiting.remove();
      if (!deliver(order) && order.audio == audio) {
        around.waiting().decrementAndGet();
      }
    }
    runner.tend(start, doors.areShut(start));
    return runner.run(start, end);
  }

  /** Returns whether it now waits in a module's queue. */
  private boolean deliver(Order order) {
    Command.Change change = order.command.change();
    ModulePlan target = order.command.module();
    Node node = nodes.get(target.key());
    if (order.withdrawn) {
      return false;
    } else if (change instanceof Command.Door door) {
      doors.move(door, order.time);
    } else if (change instanceof Command.Hold hold) {
      runner.hold(hold.until());
    } else if (change instanceof Command.Visit
        || node == null
        || !node.type().equals(target.type())
        || node.isAudio() != audio) {
      return false;
    } else if (change instanceof Command.Lose) {
      node.recovery().lose(order.time);
    } else {
      node.controls().enqueue(order);
      return true;
    }
    return false;
  }

  /** Takes back the commands of a module that is leaving, for whatever has its name next. */
  void recall(Node leaving) {
    for (Order order = leaving.controls().dequeue();
        order != null;
        order = leaving.controls().dequeue()) {
      waiting.add(order);
    }
  }

  void install(Map<String, Node> byName, Runner next) {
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

  Runner runner() {
    return runner;
  }
}
