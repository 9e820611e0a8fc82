package cellophone.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.patch.Json;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Plain;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What one stage puts into a snapshot. The names are part of the format of saved state. */
final class Keepsakes {
  private static final int SMALL = 96;

  /**
   * One part.
   *
   * @param bytes at most
   * @param save on the stage's thread
   * @param develop makes the stored form of what was saved, on another thread
   * @param prepare reads that on another thread, and gives what the stage's thread is to do
   * @param owner has to look at its parameters again if the part is missing
   */
  private record Part(
      String name,
      long bytes,
      Consumer<ByteBuffer> save,
      UnaryOperator<ByteBuffer> develop,
      BiFunction<ByteBuffer, Long, Runnable> prepare,
      @Nullable Node owner) {}

  private final Graph graph;
  private final List<Part> parts = new ArrayList<>();
  private final List<ByteBuffer> places = new ArrayList<>();

  private Keepsakes(Graph graph) {
    this.graph = graph;
  }

  /** Only the parameters and the doors of the audio stage are kept. */
  static Keepsakes of(Graph graph, Stage stage) {
    Keepsakes all = new Keepsakes(graph);
    all.parts.add(
        new Part(
            stage.isAudio() ? Snapshot.OF_AUDIO + "doors" : "doors",
            SMALL,
            stage.doors::save,
            saved -> saved,
            (in, time) -> () -> stage.doors.load(in, time),
            null));
    Map<Node, String> names = new LinkedHashMap<>();
    graph
        .nodes()
        .forEach(
            (key, node) -> {
              ModulePlan plan = graph.plan(key);
              if (node.isAudio() == stage.isAudio()) {
                plan.parameters().forEach(parameter -> all.addValue(node, plan, parameter));
              }
              if (!stage.isAudio() && !node.isAudio() && !node.recovery().isLost()) {
                names.put(
                    node,
                    key
                        + " "
                        + Json.digest(
                            List.of(
                                plan.fingerprint(),
                                graph.patch().seed(),
                                graph.patch().audio().rate())));
              }
            });
    names.forEach(all::addModule);
    graph
        .links()
        .forEach(
            (wire, link) -> {
              String writer = names.get(graph.node(link.source().module()));
              String reader = names.get(wire.reader());
              if (writer != null && reader != null) {
                String name =
                    reader + " " + wire.input() + " from " + writer + " " + link.source().port();
                Follower follower =
                    wire.reader().controls().get(wire.input()) instanceof Knob knob
                        ? graph.followers().get(knob)
                        : null;
                all.add(
                    name, SMALL, out -> out.putInt(link.unread()), in -> link.resume(in.getInt()));
                if (follower != null) {
                  all.add(
                      name + " " + all.written(wire.reader().plan().key(), wire.input()),
                      SMALL,
                      follower::save,
                      follower::load);
                }
              }
            });
    return all;
  }

  private void addModule(Node node, String name) {
    add(name, 2 * SMALL, node::save, node::load);
    node.parts()
        .memory
        .named()
        .forEach(
            (key, state) ->
                add(
                    name + " state " + key + " " + Bytes.size(state),
                    Bytes.size(state),
                    out -> Bytes.put(state, out),
                    in -> Bytes.take(in, state)));
    node.parts()
        .outlets
        .forEach(
            (port, each) -> {
              FrameOutlet<?> outlet = (FrameOutlet<?>) each;
              boolean followed =
                  graph.links().keySet().stream()
                      .anyMatch(wire -> wire.from().equals(outlet) && wire.follow() != null);
              int frames = followed ? requireNonNull(graph.rings().get(outlet)).depth() : 1;
              add(
                  name + " out " + port,
                  SMALL + frames * (SMALL + outlet.shape().bytes()),
                  outlet::save,
                  outlet::load);
            });
  }

  /** The patch's own value is in the name, so one that has been edited there wins. */
  private void addValue(Node node, ModulePlan plan, Parameter parameter) {
    Control control = node.controls().get(parameter.name());
    if (!(parameter instanceof Parameter.Valued valued)
        || !(control instanceof Knob || control instanceof Choice)) {
      return;
    }
    Object given =
        plan.isFollowing(valued.name())
            ? written(plan.key(), valued.name())
            : requireNonNullElse(valued.written(), "");
    String name =
        (node.isAudio() ? Snapshot.OF_AUDIO + "/" : "/")
            + plan.key()
            + "/"
            + valued.name()
            + " "
            + Json.digest(List.of(plan.type().name(), given));
    if (control instanceof Knob knob) {
      parts.add(
          new Part(
              name,
              SMALL,
              knob::save,
              saved -> saved,
              (in, time) -> () -> knob.load(in, time),
              node));
    } else if (control instanceof Choice<?> choice) {
      AtomicReference<Object> seen = new AtomicReference<>();
      parts.add(
          new Part(
              name,
              0,
              out -> seen.set(choice.get()),
              unused ->
                  ByteBuffer.wrap(
                      Json.compact(requireNonNull(valued.write(seen.get()))).getBytes(UTF_8)),
              (in, time) -> readChoice(valued, choice, in, time),
              node));
    }
  }

  private String written(String module, String parameter) {
    return Json.digest(Plain.of(graph.patch().written(module, parameter)));
  }

  private Runnable readChoice(
      Parameter.Valued parameter, Choice<?> choice, ByteBuffer in, long time) {
    try {
      Object saved = Json.parse(UTF_8.decode(in).toString()).plain();
      if (Json.compact(saved).equals(Json.compact(requireNonNull(parameter.write(choice.get()))))) {
        return () -> {};
      }
      Object value =
          requireNonNull(
              parameter.type().read(Plain.literal(saved, graph.patch().script().origin())));
      boolean fits = Objects.equals(parameter.shaping(value), parameter.shaping(parameter.value()));
      return fits ? () -> choice.load(value, time) : () -> {};
    } catch (IOException | BadValue unfit) {
      return () -> {};
    }
  }

  private void add(String name, long bytes, Consumer<ByteBuffer> save, Consumer<ByteBuffer> load) {
    parts.add(
        new Part(name, bytes, save, saved -> saved, (in, time) -> () -> load.accept(in), null));
  }

  long bytes() {
    return parts.stream().mapToLong(Part::bytes).sum();
  }

  /** Gives each part its place, from the buffer's position on. */
  void lay(ByteBuffer film) {
    for (Part part : parts) {
      places.add(film.slice(film.position(), (int) part.bytes).order(ByteOrder.LITTLE_ENDIAN));
      film.position(film.position() + (int) part.bytes);
    }
  }

  /** On the stage's thread. */
  void save() {
    for (int i = 0; i < parts.size(); i++) {
      parts.get(i).save.accept(places.get(i));
    }
  }

  void collect(Map<String, ByteBuffer> into) {
    for (int i = 0; i < parts.size(); i++) {
      into.put(parts.get(i).name, parts.get(i).develop.apply(places.get(i).duplicate().flip()));
    }
  }

  /** The result is for the stage's thread. */
  Runnable restore(Snapshot snapshot) {
    List<Runnable> steps = new ArrayList<>();
    List<Runnable> stirs = new ArrayList<>();
    for (Part part : parts) {
      ByteBuffer saved = snapshot.parts().get(part.name);
      Node owner = part.owner;
      if (saved != null) {
        steps.add(
            part.prepare.apply(saved.duplicate().order(ByteOrder.LITTLE_ENDIAN), snapshot.time()));
      }
      if (owner != null && (saved == null || owner.isAudio())) {
        stirs.add(owner.controls()::stir);
      }
    }
    steps.addAll(stirs);
    return () -> {
      for (int i = 0; i < steps.size(); i++) {
        steps.get(i).run();
      }
    };
  }
}
