package cellophone.patch;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import cellophone.api.BadValue;
import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Types;
import cellophone.api.Unit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the patch's {@code form} key. */
final class FormReader {
  private static final String KEY = "form";
  private static final int MAX_SECTIONS = 256;

  private static final NumberType WEIGHT =
      new NumberType(Range.linear(0, 1).allowing(0, 1e9), Unit.NONE);
  private static final Map<String, Object> TEXT = Map.of("type", "string");
  private static final Map<String, Object> NEXT =
      Map.of(
          "anyOf",
          List.of(
              TEXT,
              Types.listSchema(TEXT),
              Map.of("type", "object", "additionalProperties", WEIGHT.schema())));

  /** The keys under which a {@code send} may jump to a section. */
  private static final List<String> SENDERS = List.of("when", "schedule", "controls");

  private final PortResolver resolver;
  private final Set<String> scenes;
  private final List<Literal.Field> written = new ArrayList<>();
  private final Map<String, Integer> indices = new LinkedHashMap<>();
  private final List<Mistake> warnings = new ArrayList<>();

  private FormReader(PortResolver resolver, Set<String> scenes) {
    this.resolver = resolver;
    this.scenes = scenes;
  }

  /** It also checks the sections that the patch's other messages name. */
  static Form read(Section patch, PortResolver resolver, Set<String> scenes) {
    return new FormReader(resolver, scenes).read(patch);
  }

  private Form read(Section patch) {
    Literal all =
        patch.raw(
            KEY,
            Map.of(
                "type",
                "object",
                "additionalProperties",
                Section.schemaOf(keys -> readPart(keys, 0, ""))),
            "Sections that follow each other, by name. It begins with the first.");
    if (all != null) {
      written.addAll(patch.inner(all).fields().values().values());
    }
    if (written.size() > MAX_SECTIONS) {
      patch.refuse(KEY, "there are more than the limit of 256 sections");
      return Form.NONE;
    }
    written.forEach(field -> indices.put(Names.canonical(field.key().value()), indices.size()));
    List<Form.Part> parts = new ArrayList<>();
    Map<String, Object> printed = new LinkedHashMap<>();
    for (Literal.Field field : written) {
      String unused = patch.read(key -> ModuleNames.readWord(field.key(), "part"), field.key());
      String name = field.key().value().strip();
      Section keys = patch.inner(field.value());
      if (field.value() instanceof Literal.Fields || Literals.isBlank(field.value())) {
        parts.add(readPart(keys, parts.size(), name));
        keys.refuseUnknownKeys();
        printed.put(name, keys.written());
      }
    }
    if (!printed.isEmpty()) {
      patch.keep(KEY, printed);
    }
    List<Integer> entered =
        SENDERS.stream().flatMap(key -> jumps(patch, patch.fields().get(key))).toList();
    if (parts.isEmpty() || parts.size() < written.size()) {
      return new Form(List.of(), List.copyOf(warnings));
    }
    warnOfUnreachable(patch, parts, entered);
    return new Form(List.copyOf(parts), List.copyOf(warnings));
  }

  private Form.Part readPart(Section keys, int index, String name) {
    SectionLength lasts =
        keys.require("lasts", SectionLength.TYPE, "Such as 90s, 4min..8min, 32 bars or forever.");
    String own = scenes.contains(Names.canonical(name)) ? Names.canonical(name) : null;
    List<MessageSpec> messages =
        MessageReader.withoutFormulas(resolver).readIfAny(keys, scenes, own);
    if (own == null && keys.fields().get("scene") == null && keys.fields().get("over") != null) {
      warnings.add(
          new Mistake(
              keys.place("over"),
              "'over' does nothing, since this section has no 'scene' and no scene is called '"
                  + name
                  + "'"
                  + Names.nearest(name, scenes)
                      .map(near -> "; did you mean '" + near + "'?")
                      .orElse("")));
    }
    List<Form.Choice> next =
        keys.parsed(
            "next",
            NEXT,
            literal -> readNext(keys, literal),
            "A section, a list to choose from, or weights by name. By default, the one below.");
    return new Form.Part(
        index,
        name,
        requireNonNullElse(lasts, new SectionLength(1, 1, SectionLength.Measure.SECONDS)),
        messages,
        next != null
            ? next
            : List.of(new Form.Choice((index + 1) % Math.max(1, written.size()), 1)),
        keys.get("silent", Types.SWITCH, false, "Its silence is meant, and so is no problem."));
  }

  /**
   * The choices are in the order of the form, so the order in which they are written is of no
   * account.
   */
  private List<Form.Choice> readNext(Section keys, Literal literal) throws BadValue {
    List<Map.Entry<Literal, Double>> weighted = new ArrayList<>();
    if (literal instanceof Literal.Fields byName) {
      for (Literal.Field field : byName.values().values()) {
        if (Literals.isBlank(field.value())) {
          throw new BadValue(
              field.key().found() + " has no weight; write {dawn: 3, hush: 1}, or a list",
              field.key());
        }
        weighted.add(Map.entry(field.key(), WEIGHT.read(field.value())));
      }
    } else {
      literal.items().forEach(item -> weighted.add(Map.entry(item, 1.0)));
    }
    double total = weighted.stream().mapToDouble(Map.Entry::getValue).sum();
    if (total == 0) {
      throw new BadValue(
          "no section can come next; one that is to go on takes 'lasts: forever'", literal);
    }
    Map<Integer, Double> chances = new TreeMap<>();
    for (Map.Entry<Literal, Double> each : weighted) {
      Integer index = keys.read(this::indexOf, each.getKey());
      if (index != null && each.getValue() > 0) {
        chances.merge(index, each.getValue() / total, Double::sum);
      }
    }
    return chances.entrySet().stream()
        .map(each -> new Form.Choice(each.getKey(), each.getValue()))
        .toList();
  }

  private int indexOf(Literal name) throws BadValue {
    String text = name.text("a section");
    Integer index = indices.get(Names.canonical(text));
    if (index == null) {
      throw new BadValue(
          Form.noSuchSection(
              text, written.stream().map(field -> field.key().value().strip()).toList()),
          name);
    }
    return index;
  }

  /** The sections that the messages under a key jump to. A name that is none is a mistake. */
  private Stream<Integer> jumps(Section patch, @Nullable Literal sender) {
    List<Integer> found = new ArrayList<>();
    for (Literal each : sender == null ? List.<Literal>of() : Literals.all(sender).toList()) {
      if (each instanceof Literal.Fields keys
          && keys.get("send") != null
          && keys.get("to") == null) {
        for (Literal send : requireNonNull(keys.get("send")).items()) {
          if (send instanceof Literal.Text message) {
            found.addAll(jumpsOf(patch, message));
          }
        }
      }
    }
    return found.stream();
  }

  private List<Integer> jumpsOf(Section patch, Literal.Text message) {
    List<String> words = List.of(message.value().strip().split("[\\h\"']+", -1));
    // The address may also come after /server/on.
    int at = words.stream().map(Names::canonical).toList().indexOf(Form.SECTION);
    if (at < 0 || at + 1 == words.size()) {
      return List.of();
    }
    String name = words.get(at + 1);
    Literal spot = message.at(message.value().lastIndexOf(name)).standIn(name);
    if (written.isEmpty()) {
      // It is no mistake, since such a patch was valid before there were forms.
      warnings.add(new Mistake(spot.place(), Form.noSuchSection(name, List.of())));
      return List.of();
    } else if (name.matches("\\d{1,3}")) {
      return List.of(Math.min(Integer.parseInt(name), written.size() - 1));
    } else if (name.startsWith("{")) {
      // A formula may give any.
      return List.copyOf(indices.values());
    }
    Integer index = patch.read(this::indexOf, spot);
    return index == null ? List.of() : List.of(index);
  }

  /** It is no mistake, since a section may be kept for a message from outside. */
  private void warnOfUnreachable(Section patch, List<Form.Part> parts, List<Integer> entered) {
    List<List<Integer>> jumps =
        written.stream().map(field -> jumps(patch, field.value()).toList()).toList();
    BitSet reached = new BitSet();
    Deque<Integer> open = new ArrayDeque<>(entered);
    open.add(0);
    while (!open.isEmpty()) {
      Form.Part part = parts.get(open.remove());
      if (!reached.get(part.index())) {
        reached.set(part.index());
        open.addAll(jumps.get(part.index()));
        if (!part.lasts().isForever()) {
          part.next().forEach(choice -> open.add(choice.index()));
        }
      }
    }
    for (Form.Part part : parts) {
      if (!reached.get(part.index())) {
        warnings.add(
            new Mistake(
                written.get(part.index()).key().place(),
                "the section '%s' cannot be reached from '%s'; name it in a 'next', or only '%s %s' will play it"
                    .formatted(part.name(), parts.get(0).name(), Form.SECTION, part.name())));
      }
    }
  }
}
