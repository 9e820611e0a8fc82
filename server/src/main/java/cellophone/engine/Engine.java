package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.Processor;
import cellophone.patch.AudioSettings;
import cellophone.patch.Catalog;
import cellophone.patch.ModulePlan;
import cellophone.patch.Patch;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Plays a patch. One thread, the audio thread, calls {@link #next} for each block; any thread may
 * send commands, read values and place taps.
 */
public final class Engine implements AutoCloseable {
  /**
   * How to run.
   *
   * @param live whether the audio stage goes on without frames that are late, or waits for them
   * @param threads that share a large grid. Offline, 1 also runs both stages on the caller's thread
   * @param origin the sample at which the clock starts; it is rounded down to a block
   */
  public record Options(boolean live, int threads, long origin) {
    public static Options offline(int threads) {
      return new Options(false, threads, 0);
    }

    public static Options live(int threads) {
      return new Options(true, threads, 0);
    }

    public Options from(long sample) {
      return new Options(live, threads, sample);
    }
  }

  private final Options options;
  private final AudioSettings audio;
  private final Surroundings around;
  private final Workers workers;
  private final Stage controlStage;
  private final Stage audioStage;
  private final ControlLoop control;
  private final Inbox inbox;
  private final Limiter limiter;
  private final Taps taps = new Taps();
  private final Graphs graphs;
  private final List<EventFeed> feeds = new CopyOnWriteArrayList<>();
  private final AtomicLong strays = new AtomicLong();
  private volatile long time;
  private volatile long silences;
  private volatile boolean silenced;
  private volatile double openness = 1;
  private boolean started;

  /** Builds the patch, which {@link Footprint} has found room for. A live engine also warms it. */
  public Engine(Patch patch, Options options) {
    this.options = options;
    audio = patch.audio();
    workers = new Workers(options.threads());
    around =
        new Surroundings(
            audio,
            patch.seed(),
            workers,
            new Health(),
            new AtomicInteger(),
            new WarmUp(),
            new Chores(options.live()));
    time = around.blockStart(options.origin());
    controlStage = new Stage(around, false);
    audioStage = new Stage(around, true);
    control =
        new ControlLoop(
            controlStage,
            around,
            options.live(),
            time,
            (hold, at) -> strayed(new Command(patch().module(Catalog.SERVER), "", hold), at));
    inbox = new Inbox(around.waiting(), this::stamp);
    limiter = new Limiter(audio);
    graphs = new Graphs(patch, around, options.live(), controlStage, audioStage, taps);
    graphs.begin(time);
  }

  /** Goes on from whatever in the snapshot fits the patch. It comes before the start. */
  public void resume(Snapshot snapshot) {
    Keepsakes.of(graphs.playing(), controlStage).restore(snapshot).run();
    Keepsakes.of(graphs.playing(), audioStage).restore(snapshot).run();
  }

  /** Lets the control stage get ahead. Taps that are to see the first frames come before this. */
  public void start() {
    started = true;
    workers.start();
    if (options.live() || options.threads() > 1) {
      control.startThread();
    }
    inbox.drain();
    control.allow(time + audio.lookahead());
    control.reach(time + audio.block());
  }

  /** Makes the next block, which is {@link #latency} samples late and good until the next call. */
  public Audio next() {
    if (!started) {
      start();
    }
    long began = options.live() ? System.nanoTime() : 0;
    long now = time;
    long end = now + audio.block();
    inbox.drain();
    control.allow(end + audio.lookahead());
    if (!options.live()) {
      control.reach(end);
    }
    graphs.advance(now);
    audioStage.run(now);
    Audio block = limiter.apply(mix(now, end));
    block.stamp(now - limiter.latency(), audio.block(), false);
    time = end;
    if (options.live()) {
      around.health().heard(block, System.nanoTime() - began, audio);
    }
    return block;
  }

  private Audio mix(long now, long end) {
    Node house = graphs.playing().node(Catalog.SERVER);
    House.Mixer mixer = (House.Mixer) house.processor();
    boolean panic = mixer.takePanic(end);
    boolean silent = mixer.isSilenced() || audioStage.doors.areShut(now);
    if (panic || silent != silenced) {
      long count = silences + 1;
      silences = count;
      silenced = silent;
    }
    if (panic) {
      audioStage.runner().restartAllBut(house);
    }
    openness = audioStage.doors.level(now);
    audioStage.doors.apply(mixer.block(), now);
    return mixer.block();
  }

  /** An event lands whole, at the first sample that all its targets have not yet passed. */
  private void stamp(Event event) {
    List<Order> orders = event.orders();
    if (!event.exact) {
      long soonest =
          !event.isAhead() ? time : event.agreed ? control.horizon() : time + audio.lookahead();
      if (event.agreed && event.time < soonest) {
        strays.incrementAndGet();
      }
      long stamp = Math.max(event.time, soonest);
      event.time = event.rebuilds() ? around.blockStart(stamp + audio.block() - 1) : stamp;
    }
    event.sent = Math.min(time, event.time);
    Swap swap = event.swap;
    event.swap = null;
    if (swap != null) {
      swap.time = event.time;
      graphs.expect(swap);
      control.send(swap);
    }
    for (int i = 0; i < orders.size(); i++) {
      Order order = orders.get(i);
      order.time = event.time;
      if (order.audio) {
        audioStage.add(order);
      }
      if (order.isAhead()) {
        control.send(order);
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
    return new Event(patch(), false, inbox.nextSerial(), List.of());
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
    event.swap = graphs.prepare(patch, event.serial());
    inbox.post(event);
  }

  /** Plays an event that has its stamp. For a rebuild it waits as {@link #rebuild} does. */
  public void replay(Event event) {
    if (!event.orders().isEmpty()
        && event.orders().get(0).command.change() instanceof Command.Mend mend) {
      new Transplant(this, event.time()).complete(mend.state(), event.time());
    } else if (inbox.readmit(event)) {
      event.swap = event.rebuilds() ? graphs.prepare(event.patch(), event.serial()) : null;
      inbox.post(event);
    }
  }

  /**
   * Has a guest visit one stage at the start of the block at that sample, before all that is due
   * there.
   */
  void visit(boolean ofAudio, long sample, Command.Guest guest) {
    Command command =
        new Command(patch().module(Catalog.SERVER), "", new Command.Visit(ofAudio, guest));
    replay(new Event(patch(), false, 0, List.of(new Order(command, -1))).stamped(time, sample));
  }

  /** The events from now on. The test is made on the audio thread. */
  public EventFeed follow(Predicate<Event> wanted) {
    EventFeed feed = new EventFeed(wanted);
    feeds.add(feed);
    return feed;
  }

  /** A module has kept its stage's thread. The control stage gets another. */
  void lost(Node node) {
    strayed(new Command(node.plan(), "", new Command.Lose()), node.time());
    if (!node.isAudio()) {
      workers.abandon();
      control.startThread();
    }
  }

  /** The control stage has been held at the snapshot's time, and has now taken it. */
  void mended(Snapshot state) {
    recordLate(
        new Command(patch().module(Catalog.SERVER), "", new Command.Mend(state)), state.time());
  }

  private void strayed(Command command, long at) {
    strays.incrementAndGet();
    recordLate(command, at);
  }

  private void recordLate(Command command, long at) {
    Event event =
        new Event(patch(), false, 0, List.of(new Order(command, 0)))
            .stamped(Math.max(time, at + 1), at);
    feeds.forEach(feed -> feed.addLate(event));
  }

  /** Waits until the last rebuild is over, and lets go of what it replaced. */
  public void settle() {
    graphs.settle();
  }

  /** Whether that would take no waiting. */
  public boolean isSettled() {
    return graphs.isSettled();
  }

  /**
   * Grows whenever the piece does what another machine with the same commands would not: it misses
   * an agreed time, leaves generations out, or loses a module.
   */
  public long strays() {
    return strays.get();
  }

  /** Whether the next block has all its frames. */
  public boolean isReady() {
    return control.hasReached(time + audio.block());
  }

  public boolean isLive() {
    return options.live();
  }

  /** Grows with each panic, and each time that the house falls silent or sounds again. */
  public long silences() {
    return silences;
  }

  /** From 0 while the gallery is closed to 1 while it is open. */
  public double openness() {
    return openness;
  }

  /** Whether the house is muted or closed. */
  public boolean isSilenced() {
    return silenced;
  }

  /** The value of a live parameter; null if the playing graph has none by that name. */
  public @Nullable Reading read(ModulePlan module, String parameter) {
    Node node = node(module);
    Control found = node == null ? null : node.controls().get(parameter);
    return found == null ? null : found.read();
  }

  /** For the edge that a module belongs to; null if it is not playing. */
  public @Nullable Processor processor(ModulePlan module) {
    Node node = node(module);
    return node == null ? null : node.processor();
  }

  private @Nullable Node node(ModulePlan module) {
    Node node = graphs.playing().nodes().get(module.key());
    return node == null || !node.type().equals(module.type()) ? null : node;
  }

  /** The patch that is playing. */
  public Patch patch() {
    return graphs.playing().patch();
  }

  /** The first sample of the next block. */
  public long time() {
    return time;
  }

  /** The samples by which the limiter delays the sound. */
  public int latency() {
    return limiter.latency();
  }

  public Taps taps() {
    return taps;
  }

  public Health health() {
    return around.health();
  }

  ControlLoop control() {
    return control;
  }

  Graphs graphs() {
    return graphs;
  }

  Stage stage(boolean ofAudio) {
    return ofAudio ? audioStage : controlStage;
  }

  @Override
  public void close() {
    control.stop();
    workers.stop();
    around.chores().stop();
    graphs.close();
  }
}
