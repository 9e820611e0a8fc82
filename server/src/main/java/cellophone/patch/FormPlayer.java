package cellophone.patch;

import static java.util.Objects.requireNonNull;

import cellophone.api.Argument;
import cellophone.api.Clock;
import cellophone.api.DoubleState;
import cellophone.api.LongState;
import cellophone.api.Processor;
import cellophone.api.Range;
import cellophone.api.Setup;
import cellophone.api.Tempo;
import cellophone.api.Tick;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The processor of a {@link FormModule}. It fires each section a lead before that begins, and
 * counts as in it from then on. Positions are in the samples, beats or bars of that section.
 */
public final class FormPlayer implements Processor, Firing.Source {
  private static final long NONE = 0;

  /**
   * A place in the form, part of the way through a section.
   *
   * @param step how many sections came before this one
   * @param left the samples, beats or bars that remain of it
   * @param jump the section that has been asked for, and begins on a line of {@code jumpOn}
   */
  public record Start(
      long step,
      Form.Part part,
      double left,
      Form.@Nullable Part jump,
      SectionLength.Measure jumpOn) {}

  private final Supplier<FormWalk> walk;
  private final Supplier<Tempo> tempo;
  private final Clock clock;
  private final long lead;

  // The visit. Sections are kept by their ids.
  private final LongState section;
  private final LongState index;
  private final LongState step;
  private final LongState measure;
  private final DoubleState length;
  private final DoubleState origin;
  private final DoubleState end;

  // How much of it had been played at the last tick, and what each sample has added since.
  private final LongState tickedAt;
  private final DoubleState played;
  private final DoubleState speed;
  private final LongState closed;

  // What actions have asked for, and has yet to be done.
  private final LongState jump;
  private final LongState jumpMeasure;
  private final DoubleState jumpBeat;
  private final LongState hasEndIn;
  private final DoubleState endIn;
  private final LongState endInMeasure;

  /**
   * After anything unforeseen, the next section has not been fired in time for an earlier sample.
   */
  private final LongState notBefore;

  private final LongState firesAt;

  // The rest of the position.
  private final LongState before;
  private final LongState begins;
  private final DoubleState ends;

  private long begin = NONE;
  private @Nullable Start startsAt;
  private boolean jumped;
  private boolean isClosed;
  private long publishedAt = -1;
  private double publishedEnd;
  private volatile @Nullable FormPosition position;
  private Consumer<Firing> listener = firing -> {};

  FormPlayer(Setup setup, Supplier<FormWalk> walk, long lead) {
    this.walk = walk;
    this.lead = lead;
    tempo = setup.tempo();
    clock = setup.clock();
    section = setup.longState("section");
    index = setup.longState("index");
    step = setup.longState("step");
    measure = setup.longState("measure");
    length = setup.doubleState("length");
    origin = setup.doubleState("origin");
    end = setup.doubleState("end");
    tickedAt = setup.longState("ticked-at");
    played = setup.doubleState("played");
    speed = setup.doubleState("speed");
    closed = setup.longState("closed");
    jump = setup.longState("jump");
    jumpMeasure = setup.longState("jump-measure");
    jumpBeat = setup.doubleState("jump-beat");
    hasEndIn = setup.longState("has-end-in");
    endIn = setup.doubleState("end-in");
    endInMeasure = setup.longState("end-in-measure");
    notBefore = setup.longState("not-before");
    firesAt = setup.longState("fires-at");
    before = setup.longState("before");
    begins = setup.longState("begins");
    ends = setup.doubleState("ends");
    declareActions(setup);
  }

  private void declareActions(Setup setup) {
    Argument id = Argument.required("id", Range.linear(0, 0x1p53));
    Argument inMeasure =
        Argument.required("measure", Range.whole(0, SectionLength.Measure.values().length - 1));
    setup.action(FormModule.BEGIN, List.of(id), "", given -> begin = (long) given[0]);
    setup.action(
        FormModule.JUMP,
        List.of(id, inMeasure, Argument.required("beat", Range.ANY)),
        "",
        given -> {
          jump.set((long) given[0]);
          jumpMeasure.set((long) given[1]);
          jumpBeat.set(given[2]);
          jumped = true;
          hasEndIn.set(0);
        });
    setup.action(
        FormModule.END_IN,
        List.of(Argument.required("amount", Range.ANY), inMeasure),
        "",
        given -> {
          hasEndIn.set(1);
          endIn.set(given[0]);
          endInMeasure.set((long) given[1]);
        });
  }

  /** Call it before the engine starts. The section's messages are not sent. */
  public void startAt(Start place) {
    startsAt = place;
  }

  /** Null until it has run. For any thread. */
  public @Nullable FormPosition position() {
    return position;
  }

  @Override
  public void reportTo(Consumer<Firing> next) {
    listener = next;
  }

  @Override
  public boolean beforeBlock(long now, boolean galleryClosed) {
    isClosed = galleryClosed;
    if (publishedAt != tickedAt.get() || publishedEnd != ends.get()) {
      // A snapshot has been restored.
      publish();
    }
    // A machine that cannot keep up postpones the ticks of every clock.
    return isClosed != (closed.get() != 0) || firesAt.get() < now;
  }

  @Override
  public void process(Tick tick) {
    long now = tick.time();
    Tempo beat = tempo.get();
    closed.set(isClosed ? 1 : 0);
    if (startsAt != null) {
      takePlace(startsAt, now, beat);
      startsAt = null;
    }
    Form.Part part = find(section.get());
    if (part != null) {
      keepPlace(now, beat);
      followEdit(part, now, beat);
    }
    part = takeBegin(part, now, beat);
    Form.Part wanted = find(jump.get());
    if (part == null && wanted == null) {
      // The form is new, or an edit has removed the section. Another may stand in its place.
      List<Form.Part> parts = walk.get().form().parts();
      wanted = parts.get(index.get() < parts.size() ? (int) index.get() : 0);
      jumped = true;
    }
    if (wanted == null) {
      clearJump();
    } else {
      jump.set(wanted.id());
    }
    if (jumped) {
      jumped = false;
      // A rule that fired ahead of its bar has used up the margin.
      notBefore.set(now + (jumpBeat.get() == 0 ? lead : lead / 2));
    }
    long due = advance(now, beat);
    boolean runs = !isClosed && (measure() == SectionLength.Measure.SECONDS || beat.isPlaying());
    double left = (end.get() - origin.get() - played.get()) * measure().samplesInOne(beat);
    speed.set(runs ? measure().speed(beat) : 0);
    tickedAt.set(now);
    ends.set(due == Clock.NEVER ? now + left : (double) due);
    firesAt.set(due == Clock.NEVER ? due : due - lead);
    clock.wakeAt(firesAt.get());
    publish();
  }

  /**
   * Moves the visit by whatever has not counted as played: the time in which the gallery was
   * closed, or a jump of the beat. It moves by whole beats or bars, so it still ends on one.
   */
  private void keepPlace(long now, Tempo beat) {
    played.set(played.get() + speed.get() * (now - tickedAt.get()));
    double shift = Math.rint(measure().position(now, beat) - played.get() - origin.get());
    if (shift != 0) {
      origin.set(origin.get() + shift);
      end.set(end.get() + shift);
      notBefore.set(now + lead);
    }
    if (!isClosed) {
      played.set(measure().position(now, beat) - origin.get());
    }
  }

  /** If the section's length has been edited, what has been played counts towards the new one. */
  private void followEdit(Form.Part part, long now, Tempo beat) {
    SectionLength.Measure edited = part.lasts().measure();
    double drawn = walk.get().length(step.get(), part, beat);
    index.set(part.index());
    if (edited != measure()) {
      played.set(played.get() * measure().samplesInOne(beat) / edited.samplesInOne(beat));
      origin.set(Math.rint(edited.position(now, beat) - played.get()));
    } else if (drawn == length.get()) {
      return;
    }
    measure.set(edited.code());
    length.set(drawn);
    end.set(origin.get() + drawn);
    notBefore.set(now + lead);
  }

  private void takePlace(Start place, long now, Tempo beat) {
    enter(place.part, now, now, beat);
    step.set(place.step);
    length.set(walk.get().length(place.step, place.part, beat));
    end.set(Math.rint(measure().position(now, beat) + place.left));
    if (place.jump != null) {
      jump.set(place.jump.id());
      jumpMeasure.set(place.jumpOn.code());
      jumped = true;
    }
  }

  /** Returns the section that it is in afterwards. */
  private Form.@Nullable Part takeBegin(Form.@Nullable Part part, long now, Tempo beat) {
    Form.Part begun = find(begin);
    begin = NONE;
    if (begun == null) {
      return part;
    }
    // A jump on the same sample is later: it may be the section's own message.
    if (!jumped) {
      clearJump();
    }
    enter(begun, now, now, beat);
    List<MessageSpec> outgoing = begun.messages().stream().filter(each -> !each.isOwn()).toList();
    if (!outgoing.isEmpty()) {
      listener.accept(new Firing(now, outgoing, List.of()));
    }
    return begun;
  }

  /** Fires the sections whose time has come, and returns the sample of the next. */
  private long advance(long now, Tempo beat) {
    while (true) {
      long earliest = Math.max(now, notBefore.get());
      Form.Part next = find(jump.get());
      long due;
      if (next != null) {
        due = FormWalk.start(next.lasts().measure(), jumpTime(earliest, beat), beat);
      } else if (takeEndIn(now, beat)) {
        continue;
      } else if (isClosed) {
        return Clock.NEVER;
      } else {
        FormWalk.Visit visit =
            new FormWalk.Visit(step.get(), requireNonNull(find(section.get())), end.get());
        next = walk.get().next(visit);
        due = FormWalk.handover(visit, next, earliest, beat);
      }
      if (due == Clock.NEVER || due - lead > now) {
        return due;
      }
      if (!next.messages().isEmpty()) {
        listener.accept(new Firing(now, next.messages(), List.of(), landing(next, due, now, beat)));
      }
      clearJump();
      enter(next, due, now, beat);
    }
  }

  private void clearJump() {
    jump.set(NONE);
    jumpMeasure.set(0);
    jumpBeat.set(0);
  }

  /** A position that is far ahead is not waited for, since the beat must have jumped back. */
  private long jumpTime(long earliest, Tempo beat) {
    long wanted = jumpBeat.get() == 0 ? earliest : beat.sampleAt(jumpBeat.get());
    long from = wanted > earliest && wanted <= earliest + lead ? wanted : earliest;
    return FormWalk.start(SectionLength.Measure.ofCode(jumpMeasure.get()), from, beat);
  }

  /** On a line of the grid, the landing follows the tempo, should that change until then. */
  private Landing landing(Form.Part next, long due, long now, Tempo beat) {
    SectionLength.Measure grid =
        next.lasts().measure() != SectionLength.Measure.SECONDS
            ? next.lasts().measure()
            : jump.get() == NONE ? measure() : SectionLength.Measure.ofCode(jumpMeasure.get());
    double line = grid.line(due, beat);
    return grid != SectionLength.Measure.SECONDS && grid.sample(line, beat) == due
        ? Landing.atBeat(grid.beat(line, beat), beat, now)
        : Landing.atSample(due);
  }

  private void enter(Form.Part part, long sample, long now, Tempo beat) {
    step.set(section.get() == NONE ? 0 : step.get() + 1);
    before.set(section.get());
    begins.set(sample);
    section.set(part.id());
    index.set(part.index());
    measure.set(part.lasts().measure().code());
    length.set(walk.get().length(step.get(), part, beat));
    origin.set(measure().line(sample, beat));
    end.set(walk.get().visit(step.get(), part, sample, beat).end());
    played.set(isClosed ? 0 : measure().position(now, beat) - origin.get());
  }

  private boolean takeEndIn(long now, Tempo beat) {
    if (hasEndIn.get() == 0) {
      return false;
    }
    hasEndIn.set(0);
    SectionLength.Measure given = SectionLength.Measure.ofCode(endInMeasure.get());
    double distance =
        given.distance(endIn.get(), beat) * given.samplesInOne(beat) / measure().samplesInOne(beat);
    end.set(
        endIn.get() < 0
            ? Double.POSITIVE_INFINITY
            : origin.get() + Math.ceil(Math.max(0, played.get()) + distance - 1e-9));
    notBefore.set(now + lead);
    return true;
  }

  private void publish() {
    publishedAt = tickedAt.get();
    publishedEnd = ends.get();
    Form.Part part = find(section.get());
    Form.Part shown = part != null ? part : find(jump.get());
    boolean rests = speed.get() == 0 && jump.get() == NONE;
    if (shown != null) {
      position =
          new FormPosition(
              find(before.get()),
              shown,
              begins.get(),
              ends.get(),
              rests ? publishedAt : Clock.NEVER);
    }
  }

  private SectionLength.Measure measure() {
    return SectionLength.Measure.ofCode(measure.get());
  }

  private Form.@Nullable Part find(long id) {
    return walk.get().form().withId(id);
  }
}
