package cellophone.engine;

import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;

/**
 * Admits an engine's commands and rebuilds from any thread. On the audio thread it gives each its
 * sample, and hands it to the stages and to those who follow the events.
 */
public final class Intake {
  private final Engine engine;
  private final Surroundings around;
  private final AudioSettings audio;
  private final Inbox inbox;
  private final List<EventFeed> feeds = new CopyOnWriteArrayList<>();
  private final AtomicLong strays = new AtomicLong();

  Intake(Engine engine, Surroundings around) {
    this.engine = engine;
    this.around = around;
    audio = around.audio();
    inbox = new Inbox(around.waiting(), this::stamp);
  }

  /** For the audio thread, before each block. */
  void drain() {
    inbox.drain();
  }

  /** An event lands whole, at the first sample that all its targets have not yet passed. */
  private void stamp(Event event) {
    List<Order> orders = event.orders();
    if (!event.exact) {
      long soonest =
          !event.isAhead()
              ? engine.time()
              : event.agreed ? engine.control().horizon() : engine.time() + audio.lookahead();
      if (event.agreed && event.time < soonest) {
        strays.incrementAndGet();
      }
      long stamp = Math.max(event.time, soonest);
      event.time = event.rebuilds() ? around.blockStart(stamp + audio.block() - 1) : stamp;
    }
    event.sent = Math.min(engine.time(), event.time);
    Swap swap = event.swap;
    event.swap = null;
    if (swap != null) {
      swap.time = event.time;
      engine.graphs().expect(swap);
      engine.control().send(swap);
    }
    for (int i = 0; i < orders.size(); i++) {
      Order order = orders.get(i);
      order.time = event.time;
      if (order.audio) {
        engine.stage(true).add(order);
      }
      if (order.isAhead()) {
        engine.control().send(order);
      }
    }
    boolean visit = !orders.isEmpty() && orders.get(0).command.change() instanceof Command.Visit;
    for (int i = 0; !visit && i < feeds.size(); i++) {
      feeds.get(i).add(event);
    }
  }

  /**
   * Makes room for commands that were made for that patch. They must then be sent or given to a
   * rebuild.
   */
  public Event admit(Patch patch, List<Command> commands) throws Refusal {
    return inbox.admit(patch, commands, Inbox.MOST_WAITING);
  }

  /** The same for commands that several machines have agreed on, for which there is more room. */
  public Event admitAgreed(Patch patch, List<Command> commands) throws Refusal {
    return inbox.admit(patch, commands, Inbox.ROOM).agreed();
  }

  /** Whether so many more commands would be let in. */
  public void checkRoom(int commands) throws Refusal {
    inbox.checkRoom(commands);
  }

  /** For a rebuild without commands, for which there is always room. */
  public Event admitNothing() {
    return new Event(engine.patch(), false, inbox.nextSerial(), List.of());
  }

  /** Has the commands land together, as soon as they can but not before that sample. */
  public void send(Event admitted, long notBefore) {
    if (!admitted.orders().isEmpty()) {
      admitted.time = admitted.exact ? admitted.time : notBefore;
      admitted.meant = admitted.time;
      inbox.post(admitted);
    }
  }

  /**
   * Builds what has changed in the patch, and has it swapped in at the start of a block, together
   * with the commands. It first waits until the rebuild before it is over.
   *
   * @param admitted of the requests that this answers, oldest first; at least one
   */
  public void rebuild(Patch patch, List<Event> admitted, long notBefore) {
    Event event =
        new Event(
            patch,
            true,
            admitted.get(admitted.size() - 1).serial(),
            admitted.stream().flatMap(each -> each.orders().stream()).toList());
    event.time = notBefore;
    event.agreed = admitted.get(admitted.size() - 1).agreed;
    event.swap = engine.graphs().prepare(patch, event.serial());
    inbox.post(event);
  }

  /** Plays an event that has its stamp. For a rebuild it waits as {@link #rebuild} does. */
  public void replay(Event event) {
    if (!event.orders().isEmpty()
        && event.orders().get(0).command.change() instanceof Command.Mend mend) {
      new Transplant(engine, event.time()).complete(mend.state(), event.time());
    } else if (inbox.readmit(event)) {
      event.swap = event.rebuilds() ? engine.graphs().prepare(event.patch(), event.serial()) : null;
      inbox.post(event);
    }
  }

  /**
   * Has a guest visit one stage at the start of the block at that sample, before all that is due
   * there.
   */
  void visit(boolean ofAudio, long sample, Command.Guest guest) {
    Command command =
        new Command(engine.patch().module(Catalog.SERVER), "", new Command.Visit(ofAudio, guest));
    replay(
        new Event(engine.patch(), false, 0, List.of(new Order(command, -1)))
            .stamped(engine.time(), sample));
  }

  /** The events from now on. The test is made on the audio thread. */
  public EventFeed follow(Predicate<Event> wanted) {
    EventFeed feed = new EventFeed(wanted);
    feeds.add(feed);
    return feed;
  }

  /** The control stage has been held at the snapshot's time, and has now taken it. */
  void mended(Snapshot state) {
    recordLate(
        new Command(engine.patch().module(Catalog.SERVER), "", new Command.Mend(state)),
        state.time());
  }

  void strayed(Command command, long at) {
    strays.incrementAndGet();
    recordLate(command, at);
  }

  private void recordLate(Command command, long at) {
    Event event =
        new Event(engine.patch(), false, 0, List.of(new Order(command, 0)))
            .stamped(Math.max(engine.time(), at + 1), at);
    feeds.forEach(feed -> feed.addLate(event));
  }

  /**
   * Grows whenever the piece does what another machine with the same commands would not: it misses
   * an agreed time, leaves generations out, or loses a module.
   */
  public long strays() {
    return strays.get();
  }
}
