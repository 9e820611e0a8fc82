package cellophone.engine;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.patch.Literals;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.support.Json;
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

/** The named parts that one stage saves in a snapshot. The names belong to the stored format. */
final class SnapshotLayout {
  /** An upper bound on the bytes of a fixed-size part, such as a live number. */
  private static final int SMALL = 96;

  /**
   * One part of a snapshot.
   *
   * @param bytes an upper bound on its size
   * @param save copies it into the buffer, on the stage's thread
   * @param encode turns what was copied into the stored form, on another thread
   * @param prepare decodes the stored form on another thread, and returns the work for the stage's
   *     thread
   * @param owner the module that must read its parameters again if a snapshot lacks the part
   */
  private record Part(
      String name,
      long bytes,
      Consumer<ByteBuffer> save,
      UnaryOperator<ByteBuffer> encode,
      BiFunction<ByteBuffer, Long, Runnable> prepare,
      @Nullable Node owner) {}

  private final Graph graph;
  private final List<Part> parts = new ArrayList<>();
  private final List<ByteBuffer> slices = new ArrayList<>();

  /** The sample of the snapshot that is being restored. */
  private long restoredTime;

  private SnapshotLayout(Graph graph) {
    this.graph = graph;
  }

  /**
   * The audio stage saves only its parameters, its opening fade and each {@link KeptPlace}; the
   * control stage saves everything.
   */
  static SnapshotLayout of(Graph graph, Stage stage) {
    SnapshotLayout layout = new SnapshotLayout(graph);
    layout.parts.add(
        new Part(
            stage.isAudio() ? Snapshot.AUDIO_PREFIX + "doors" : "doors",
            SMALL,
            stage.opening::save,
            saved -> saved,
            (in, time) -> () -> stage.opening.load(in, time),
            null));
    if (!stage.isAudio()) {
      TempoMap map = stage.tempo();
      layout.parts.add(
          new Part(
              "tempo",
              TempoMap.BYTES,
              map::save,
              saved -> saved,
              (in, time) -> () -> map.load(in, time),
              null));
    }
    Map<Node, String> names = new LinkedHashMap<>();
    graph
        .nodes()
        .forEach(
            (key, node) -> {
              ModulePlan plan = graph.plan(key);
              if (node.isAudio() == stage.isAudio()) {
                plan.parameters().forEach(parameter -> layout.addValue(node, plan, parameter));
                layout.addPlace(node, plan);
              }
              if (!stage.isAudio() && !node.isAudio() && !node.recovery().isAbandoned()) {
                names.put(node, nameOf(plan, graph.patch()));
              }
            });
    names.forEach(layout::addModule);
    graph
        .wiring()
        .readers()
        .forEach((connection, reader) -> layout.addConnection(connection, reader, names));
    return layout;
  }

  /** How far an input or a follower has read, if both its modules are among the named ones. */
  private void addConnection(
      Wiring.Connection connection, RingReader<?> reader, Map<Node, String> names) {
    Node node = connection.reader();
    String from = names.get(graph.node(reader.source().module()));
    String to = names.get(node);
    if (from == null || to == null) {
      return;
    }
    String name = to + " " + connection.input() + " from " + from + " " + reader.source().port();
    add(name, SMALL, out -> out.putInt(reader.unread()), in -> reader.resume(in.getInt()));
    Follower follower =
        node.parameters().get(connection.input()) instanceof LiveNumber number
            ? graph.wiring().followers().get(number)
            : null;
    if (follower != null) {
      String source = written(node.plan().key(), connection.input());
      add(name + " " + source, SMALL, follower::save, follower::load);
    }
  }

  /** What the names of the parts of a module's state start with. */
  static String nameOf(ModulePlan plan, Patch patch) {
    return plan.key()
        + " "
        + Json.digest(List.of(plan.fingerprint(), patch.seed(), patch.audio().rate()));
  }

  private void addModule(Node node, String name) {
    add(name, 2 * SMALL, node::save, node::load);
    node.setup()
        .state
        .named()
        .forEach(
            (key, state) ->
                add(
                    name + " state " + key + " " + SnapshotCodec.size(state),
                    SnapshotCodec.size(state),
                    out -> SnapshotCodec.put(state, out),
                    in -> SnapshotCodec.get(in, state)));
    node.setup()
        .outlets
        .forEach(
            (port, each) -> {
              FrameOutlet<?> outlet = (FrameOutlet<?>) each;
              boolean followed =
                  graph.wiring().readers().keySet().stream()
                      .anyMatch(
                          connection ->
                              connection.from().equals(outlet) && connection.takesBatches());
              int frames =
                  followed ? requireNonNull(graph.wiring().rings().get(outlet)).depth() : 1;
              add(
                  name + " out " + port,
                  SMALL + frames * (SMALL + outlet.shape().bytes()),
                  outlet::save,
                  outlet::load);
            });
  }

  /**
   * The part's name has a digest of the patch's value, so that an edit to the patch wins over the
   * saved value.
   */
  private void addValue(Node node, ModulePlan plan, Parameter parameter) {
    LiveParameter liveParameter = node.parameters().get(parameter.name());
    if (!(parameter instanceof Parameter.Settable settable)
        || !(liveParameter instanceof LiveNumber || liveParameter instanceof LiveSetting)) {
      return;
    }
    Object given =
        plan.isFollowing(settable.name())
            ? written(plan.key(), settable.name())
            : requireNonNullElse(settable.writtenValue(), "");
    String name =
        (node.isAudio() ? Snapshot.AUDIO_PREFIX : "")
            + SnapshotParts.valueAddress(plan, settable)
            + " "
            + Json.digest(List.of(plan.type().name(), given));
    if (liveParameter instanceof LiveNumber number) {
      parts.add(new Part(name, SMALL, number::save, saved -> saved, number::prepareLoad, node));
    } else if (liveParameter instanceof LiveSetting<?> liveSetting) {
      AtomicReference<Object> seen = new AtomicReference<>();
      parts.add(
          new Part(
              name,
              0,
              out -> seen.set(liveSetting.get()),
              unused ->
                  ByteBuffer.wrap(
                      Json.compact(requireNonNull(settable.write(seen.get()))).getBytes(UTF_8)),
              (in, time) -> readSetting(settable, liveSetting, in, time),
              node));
    }
  }

  private void addPlace(Node node, ModulePlan plan) {
    KeptPlace place = node.place();
    if (place != null && !node.recovery().isAbandoned()) {
      String digest = Json.digest(List.of(nameOf(plan, graph.patch()), place.bytes()));
      parts.add(
          new Part(
              Snapshot.AUDIO_PREFIX + SnapshotParts.placeAddress(plan) + " " + digest,
              place.bytes(),
              out -> place.save(out, node.isUnderWay()),
              saved -> saved,
              (in, unused) -> () -> place.load(in, restoredTime),
              null));
    }
  }

  private String written(String module, String parameter) {
    return Json.digest(Literals.toPlain(graph.patch().literal(module, parameter)));
  }

  private Runnable readSetting(
      Parameter.Settable parameter, LiveSetting<?> liveSetting, ByteBuffer in, long time) {
    try {
      Object saved = Json.parse(UTF_8.decode(in).toString()).plain();
      if (Json.compact(saved)
          .equals(Json.compact(requireNonNull(parameter.write(liveSetting.get()))))) {
        return () -> {};
      }
      Object value =
          requireNonNull(
              parameter.type().read(Literals.fromPlain(saved, graph.patch().source().origin())));
      boolean fits = Objects.equals(parameter.shaping(value), parameter.shaping(parameter.value()));
      return fits ? () -> liveSetting.load(value, time) : () -> {};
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

  /** Gives each part a slice of the buffer, from its position on. */
  void allocate(ByteBuffer buffer) {
    for (Part part : parts) {
      slices.add(buffer.slice(buffer.position(), (int) part.bytes).order(ByteOrder.LITTLE_ENDIAN));
      buffer.position(buffer.position() + (int) part.bytes);
    }
  }

  /** Copies every part into its slice. Called on the stage's thread. */
  void save() {
    for (int i = 0; i < parts.size(); i++) {
      parts.get(i).save.accept(slices.get(i));
    }
  }

  void collect(Map<String, ByteBuffer> into) {
    for (int i = 0; i < parts.size(); i++) {
      into.put(parts.get(i).name, parts.get(i).encode.apply(slices.get(i).duplicate().flip()));
    }
  }

  /** Decodes the parts that fit, and returns the work that restores them on the stage's thread. */
  Runnable restore(Snapshot snapshot) {
    return restore(snapshot, snapshot.time());
  }

  /** The same, but parameters that were set from sample {@code since} on keep their values. */
  Runnable restore(Snapshot snapshot, long since) {
    restoredTime = snapshot.time();
    List<Runnable> steps = new ArrayList<>();
    List<Runnable> markDirty = new ArrayList<>();
    for (Part part : parts) {
      ByteBuffer saved = snapshot.parts().get(part.name);
      Node owner = part.owner;
      if (saved != null) {
        steps.add(part.prepare.apply(saved.duplicate().order(ByteOrder.LITTLE_ENDIAN), since));
      }
      if (owner != null && (saved == null || owner.isAudio())) {
        markDirty.add(owner.parameters()::markDirty);
      }
    }
    steps.addAll(markDirty);
    return () -> {
      for (int i = 0; i < steps.size(); i++) {
        steps.get(i).run();
      }
    };
  }
}
