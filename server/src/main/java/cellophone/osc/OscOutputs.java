package cellophone.osc;

import static java.util.Objects.requireNonNull;

import cellophone.control.Controller;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.engine.Engine;
import cellophone.patch.Endpoint;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import cellophone.stream.ModuleDrivers;
import cellophone.support.SupervisedThread;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * The thread that sends to the programs which the patch names: the messages of its rules and cues,
 * and the frames of its {@code osc-out} modules.
 */
final class OscOutputs implements OscSender, AutoCloseable {
  /** How often a host is asked whether its first look-up has ended. */
  static final long LOOKUP_POLL_NANOS = 10_000_000;

  private static final long PATCH_POLL_NANOS = 50_000_000;
  private static final int MAX_WAITING = 10_000;

  private record Outgoing(Endpoint to, Message message, long sample, Runnable then) {}

  private final SendContext context;
  private final Engine engine;
  private final NamedHosts hosts;
  private final UdpPort udp;
  private final SupervisedThread thread;
  private final Map<Endpoint, OscTarget> targets = new HashMap<>();
  private final ModuleDrivers<OscOutSender> senders;
  private final Queue<Outgoing> offered = new ArrayBlockingQueue<>(MAX_WAITING);

  /** In the order in which they were offered, which for rules is that of their times. */
  private final Queue<Outgoing> waiting = new ArrayDeque<>();

  private @Nullable Patch known;

  /**
   * Opens the viewers, but sends nothing until {@link #start}. The context's encoders must be its
   * own.
   */
  OscOutputs(SendContext context, NamedHosts hosts, UdpPort udp) {
    this.context = context;
    this.hosts = hosts;
    this.udp = udp;
    engine = context.engine();
    thread = engine.health().supervisor().thread("osc-send", this::step);
    senders =
        new ModuleDrivers<>(
            engine,
            OscOut.class,
            module -> new OscOutSender(module, context, target(endpointOf(module)), thread::wake),
            OscOutSender::close);
    followPatch();
  }

  void start() {
    thread.start();
  }

  @Override
  public void send(Endpoint to, Message message, long sample, Runnable then) {
    if (offered.offer(new Outgoing(to, message, sample, then))) {
      thread.wake();
    } else {
      engine.health().dropped.incrementAndGet();
    }
  }

  private static Endpoint endpointOf(ModulePlan module) {
    return (Endpoint) requireNonNull(module.setting(OscOut.TO));
  }

  private OscTarget target(Endpoint to) {
    return targets.computeIfAbsent(to, key -> new OscTarget(to, hosts, udp, engine.health()));
  }

  private long step() {
    followPatch();
    long wait = Math.min(PATCH_POLL_NANOS, sendMessages(context.time().nanos()));
    for (OscOutSender sender : senders.all()) {
      wait = Math.min(wait, sender.sendDue(context.time().nanos()));
    }
    return wait;
  }

  /** Hosts are looked up ahead, so that a wrong one shows before its rule fires. */
  @SuppressWarnings("ReferenceEquality") // a patch is never changed, only replaced
  private void followPatch() {
    Patch patch = engine.patch();
    senders.update();
    if (patch != known && patch == engine.patch()) {
      Set<Endpoint> wanted = new HashSet<>(patch.automation().destinations().toList());
      patch.modules().values().stream()
          .filter(
              plan ->
                  plan.type() instanceof OscOut && !patch.placement().remote().contains(plan.key()))
          .forEach(plan -> wanted.add(endpointOf(plan)));
      wanted.forEach(this::target);
      for (Endpoint to : List.copyOf(targets.keySet())) {
        if (!wanted.contains(to)) {
          requireNonNull(targets.remove(to)).close();
        }
      }
      known = patch;
    }
    targets.values().forEach(OscTarget::refresh);
  }

  private long sendMessages(long now) {
    while (waiting.size() < MAX_WAITING && !offered.isEmpty()) {
      waiting.add(offered.remove());
    }
    long wait = Long.MAX_VALUE;
    for (Iterator<Outgoing> all = waiting.iterator(); all.hasNext(); ) {
      Outgoing next = all.next();
      OscTarget target = target(next.to);
      long left = next.sample == Controller.NOW ? 0 : context.clock().nanosAt(next.sample) - now;
      if (left > 0 || !target.isLookedUp()) {
        wait = Math.min(wait, left > 0 ? left : LOOKUP_POLL_NANOS);
      } else {
        all.remove();
        ByteBuffer packet = context.encoder().encode(withFloats(next.message));
        if (packet != null) {
          target.send(packet);
        }
        next.then.run();
      }
    }
    return wait;
  }

  /** Few programs read OSC's doubles. */
  private static Message withFloats(Message message) {
    List<Object> arguments = new ArrayList<>(message.arguments());
    arguments.replaceAll(each -> each instanceof Double real ? (Object) real.floatValue() : each);
    return new Message(message.address(), arguments);
  }

  @Override
  public void close() {
    thread.close();
    senders.close();

    targets.values().forEach(OscTarget::close);
  }
}
