package cellophone.engine;

import cellophone.patch.ModulePlan;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;

/** The modules that one thread runs, and the stamped commands that wait for them. */
final class Stage {
  private final Surroundings around;
  private final PriorityQueue<Order> waiting = new PriorityQueue<>(Inbox.MOST_WAITING + 1);
  private Map<String, Node> nodes = Map.of();
  private Runner runner;

  Stage(Surroundings around) {
    this.around = around;
    runner = new Runner(List.of(), around.audio().block());
  }

  void add(Order order) {
    waiting.add(order);
  }

  /** Returns false if a full ring stopped it short of the block's end. */
  boolean run(long start) {
    long end = start + around.audio().block();
    while (!waiting.isEmpty() && waiting.element().time < end) {
      Order order = waiting.remove();
      ModulePlan target = order.command.module();
      Node node = nodes.get(target.key());
      if (node != null && node.type().equals(target.type()) && node.isAudio() == order.audio) {
        node.controls().enqueue(order);
      } else {
        around.waiting().decrementAndGet();
      }
    }
    return runner.run(start, end);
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

  Runner runner() {
    return runner;
  }
}
