package cellophone.patch.saving;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.NumberType;
import cellophone.patch.BadPatch;
import cellophone.patch.Literals;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.patch.Scene;
import cellophone.patch.VoicePlan;
import cellophone.patch.WrittenValues;
import cellophone.patch.saving.ValuePlaces.Unwritable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes values and scenes into the text of a patch. Each change is read back, and is refused if it
 * alters anything else or would rebuild a module.
 *
 * <p>It works from the outside in, and compares anew at each step. So nothing is written for a
 * value that comes right with a group's parameter, a preset or an anchor.
 */
public final class PatchWriter {
  private static final String SCENES = "scenes";

  /**
   * The new text, and what it has taken.
   *
   * @param values the addresses whose values have been written
   * @param scenes the names of those that the text now has
   * @param refusals the reason, by address or by "the scene 'name'"
   */
  public record Result(
      String text, List<String> values, List<String> scenes, Map<String, String> refusals) {}

  /**
   * What stands or falls together.
   *
   * @param subjects the canonical addresses or the scene that it is for
   */
  private record Change(List<String> subjects, Map<List<String>, Object> values) {}

  private final Patch running;
  private final Map<String, Object> wanted;
  private final Map<String, String> reasons = new HashMap<>();
  private ValuePlaces file;

  private PatchWriter(Patch running, WrittenValues written, Map<String, Object> wanted)
      throws BadPatch {
    this.running = running;
    this.wanted = wanted;
    file = new ValuePlaces(written);
  }

  /**
   * Gives the text with all that can be written.
   *
   * @param written from {@link WrittenValues#ofText}
   * @param wanted by canonical address, in the form of {@link WrittenValues}
   */
  public static Result write(
      Patch running, WrittenValues written, Map<String, Object> wanted, List<Scene> scenes)
      throws BadPatch {
    PatchWriter writer = new PatchWriter(running, written, wanted);
    List<String> changed = writer.differing();
    Set<String> touched = new LinkedHashSet<>(changed);
    touched.addAll(writer.writeValues(changed));
    writer.write(scenes.stream().map(writer::changeFor).toList());

    Map<String, String> refusals = new LinkedHashMap<>();
    for (String address : writer.differing()) {
      refusals.put(
          address, writer.reasons.getOrDefault(address, "the patch has no way to say that value"));
    }
    List<String> kept = new ArrayList<>();
    for (Scene scene : scenes) {
      String why = writer.reasons.get(subject(scene));
      if (why == null) {
        kept.add(scene.name());
      } else {
        refusals.put(subject(scene), why);
      }
    }
    return new Result(
        writer.file.tree.text,
        touched.stream().filter(address -> !refusals.containsKey(address)).toList(),
        kept,
        refusals);
  }

  private List<String> differing() {
    return wanted.keySet().stream().filter(address -> !isRight(file, address)).toList();
  }

  private boolean isRight(ValuePlaces text, String address) {
    return !wanted.containsKey(address) || text.values.has(address, wanted.get(address));
  }

  /** Returns the addresses that have had their turn. A preset may add to those that had changed. */
  private Set<String> writeValues(List<String> changed) {
    Set<String> tried = new HashSet<>();
    Set<String> asked = Set.copyOf(changed);
    while (true) {
      TreeMap<Integer, List<String>> turns = new TreeMap<>();
      for (String address : differing()) {
        if (file.values.entries().containsKey(address)
            && !tried.contains(address)
            && (asked.contains(address) || !isWritten(address))) {
          turns.computeIfAbsent(turn(address), turn -> new ArrayList<>()).add(address);
        }
      }
      if (turns.isEmpty()) {
        return tried;
      }
      List<String> due = turns.firstEntry().getValue();
      tried.addAll(due);
      writeDefaultVoices(due);
      write(changesFor(due));
    }
  }

  private boolean isWritten(String address) {
    try {
      return file.literalAt(file.path(address)) != null;
    } catch (Unwritable elsewhere) {
      return false;
    }
  }

  /** A value has its turn after all that can change it. */
  private int turn(String address) {
    WrittenValues.Entry entry = file.entry(address);
    boolean isDerived;
    try {
      isDerived = file.driver(address) != null || file.tree.isBorrowed(file.path(address));
    } catch (Unwritable elsewhere) {
      isDerived = true;
    }
    return 4 * file.values.patch().composition().depth(entry.owner())
        + (entry.parameter().isShape() ? 0 : 2)
        + (isDerived ? 1 : 0);
  }

  private void writeDefaultVoices(List<String> addresses) {
    Map<List<String>, Change> changes = new LinkedHashMap<>();
    for (String address : addresses) {
      try {
        List<String> path = file.defaultVoice(address);
        if (path != null) {
          VoicePlan voice = requireNonNull(file.entry(address).module().voicePlan());
          changes.put(
              path, new Change(List.of(address), Map.of(path, Literals.toPlain(voice.literal()))));
        }
      } catch (Unwritable e) {
        reasons.put(address, e.why());
      }
    }
    write(List.copyOf(changes.values()));
  }

  private List<Change> changesFor(List<String> addresses) {
    Map<List<String>, List<String>> byPath = new LinkedHashMap<>();
    for (String address : addresses) {
      try {
        List<String> path = file.path(address);
        if (file.driver(address) != null && file.literalAt(path) != null) {
          throw new Unwritable(
              "the patch takes it from " + file.driver(address) + "; a scene can hold it");
        }
        byPath.computeIfAbsent(path, each -> new ArrayList<>()).add(address);
      } catch (Unwritable e) {
        reasons.putIfAbsent(address, e.why());
      }
    }
    List<Change> changes = new ArrayList<>();
    byPath.forEach(
        (path, subjects) -> {
          try {
            changes.add(new Change(subjects, Map.of(path, valueAt(path, subjects.get(0)))));
          } catch (Unwritable e) {
            subjects.forEach(address -> reasons.put(address, e.why()));
          }
        });
    return changes;
  }

  /** What has to stand there for all that share the place to have their values. */
  private Object valueAt(List<String> path, String first) throws Unwritable {
    Parameter.Settable parameter = file.entry(first).parameter();
    Literal old = file.literalAt(path);
    Map<Integer, String> firstOfCopy = new TreeMap<>();
    for (String address : file.addressesAt(path)) {
      String other = firstOfCopy.computeIfAbsent(file.copyNumber(address), n -> address);
      if (!WrittenValues.same(wanted.get(address), wanted.get(other))) {
        throw shared(other, address);
      }
    }
    String odd =
        firstOfCopy.values().stream()
            .filter(address -> !WrittenValues.same(wanted.get(address), wanted.get(first)))
            .findFirst()
            .orElse(null);
    if (odd == null) {
      return ValueText.of(parameter, requireNonNull(wanted.get(first)), old);
    } else if (!(parameter.type() instanceof NumberType)
        || firstOfCopy.containsKey(0)
        || old instanceof Literal.Fields
        || !firstOfCopy.values().stream().allMatch(each -> wanted.get(each) instanceof Number)) {
      throw shared(first, odd);
    }
    Map<Integer, String> exceptions = new TreeMap<>();
    firstOfCopy.forEach(
        (n, address) -> {
          if (!isRight(file, address)) {
            exceptions.put(
                n, (String) ValueText.of(parameter, requireNonNull(wanted.get(address)), old));
          }
        });
    Literal usual =
        old != null
            ? old
            : Literals.fromPlain(
                ValueText.of(parameter, file.entry(first).value(), null), file.document.place());
    return ValueText.withExceptions((Literal.Text) usual, exceptions);
  }

  private static Unwritable shared(String one, String other) {
    return new Unwritable(
        "%s and %s differ, but have one place in the patch; a scene can hold both"
            .formatted(one, other));
  }

  private static String subject(Scene scene) {
    return "the scene '" + scene.name() + "'";
  }

  /** What no longer has an address is left out, as a recall leaves it out. */
  private Change changeFor(Scene scene) {
    List<String> path = List.of(SCENES, scene.name());
    Literal.Fields old =
        file.literalAt(List.of(SCENES, Names.canonical(scene.name())))
                instanceof Literal.Fields fields
            ? fields
            : Literals.emptyFields(file.document.place());
    Map<String, Object> entries = new LinkedHashMap<>();
    scene
        .values()
        .forEach(
            (address, value) -> {
              WrittenValues.Entry entry = file.values.entries().get(address);
              if (entry != null) {
                entries.put(entry.address(), ValueText.inScene(entry, value, old.get(address)));
              } else if (running.omissions().hasAddress(address)) {
                entries.put(address, Literals.toPlain(value));
              }
            });
    // With groups, the order of the entries counts.
    if (old.values().isEmpty()
        || !scene.values().keySet().containsAll(old.values().keySet())
        || !running.composition().groups().isEmpty()) {
      return new Change(List.of(subject(scene)), Map.of(path, entries));
    }
    Map<List<String>, Object> each = new LinkedHashMap<>();
    entries.forEach((address, value) -> each.put(ValuePlaces.append(path, address), value));
    return new Change(List.of(subject(scene)), each);
  }

  /** Writes all that it can, and finds the others by halving. */
  private void write(List<Change> changes) {
    if (changes.isEmpty()) {
      return;
    }
    try {
      file = attempt(changes);
    } catch (Unwritable e) {
      if (changes.size() == 1) {
        changes.get(0).subjects.forEach(subject -> reasons.put(subject, e.why()));
      } else {
        write(changes.subList(0, changes.size() / 2));
        write(changes.subList(changes.size() / 2, changes.size()));
      }
    }
  }

  private ValuePlaces attempt(List<Change> changes) throws Unwritable {
    Map<List<String>, Object> values = new LinkedHashMap<>();
    changes.forEach(change -> values.putAll(change.values));
    try {
      ValuePlaces next = with(values);
      Map<List<String>, Object> moved = movedShapes(next);
      if (!moved.isEmpty()) {
        moved.forEach(values::putIfAbsent);
        next = with(values);
      }
      Set<List<String>> paths = new HashSet<>();
      values.keySet().forEach(path -> paths.add(path.stream().map(Names::canonical).toList()));
      checkTheRest(file.document, next.document, List.of(), paths, next);
      checkNoRebuild(next.values.patch(), next.tree.text);
      return next;
    } catch (BadPatch e) {
      throw new Unwritable("the patch would have a mistake: " + e.why());
    }
  }

  private ValuePlaces with(Map<List<String>, Object> values) throws BadPatch, Unwritable {
    PatchSource source =
        file.values.patch().source().withText(YamlSplicer.splice(file.tree, values));
    return new ValuePlaces(
        new WrittenValues(running.readerFor(source).read(source, running.seed())));
  }

  /**
   * The shapes whose defaults a change has moved, as a sampler's root turns on its transpose. They
   * cannot wait for a turn of their own, since the change alone would rebuild the module.
   */
  private Map<List<String>, Object> movedShapes(ValuePlaces next) throws Unwritable {
    Map<List<String>, Object> moved = new LinkedHashMap<>();
    for (String address : file.values.entries().keySet()) {
      if (file.entry(address).parameter().isShape()
          && isRight(file, address)
          && !isRight(next, address)
          && !isWritten(address)) {
        List<String> path = file.path(address);
        moved.put(path, valueAt(path, address));
      }
    }
    return moved;
  }

  /** An anchor carries a change to other places, which must want it too. */
  private void checkTheRest(
      @Nullable Literal before,
      @Nullable Literal after,
      List<String> path,
      Set<List<String>> changed,
      ValuePlaces next)
      throws Unwritable {
    List<String> addresses = next.addressesAt(path);
    if (changed.contains(path)) {
      return;
    } else if (after instanceof Literal.Fields fields && addresses.isEmpty()) {
      Literal.Fields old =
          before instanceof Literal.Fields earlier ? earlier : Literals.emptyFields(fields.place());
      Collection<String> keys = new HashSet<>(fields.values().keySet());
      keys.addAll(old.values().keySet());
      for (String key : keys) {
        checkTheRest(old.get(key), fields.get(key), ValuePlaces.append(path, key), changed, next);
      }
    } else if (!Literals.toPlain(before).equals(Literals.toPlain(after))
        && (addresses.isEmpty()
            || addresses.stream().anyMatch(each -> isRight(file, each) && !isRight(next, each)))) {
      throw new Unwritable(
          "through an anchor, that would also change "
              + (addresses.isEmpty() ? String.join(": ", path) : addresses.get(0)));
    }
  }

  private void checkNoRebuild(Patch alone, String text) throws BadPatch, Unwritable {
    PatchSource source = running.source().withText(text);
    Patch reloaded =
        (source.flags().equals(alone.source().flags())
                ? alone
                : running.readerFor(source).read(source, running.seed()))
            .withEditsThatFit(running.source().edits());
    for (ModulePlan module : running.modules().values()) {
      ModulePlan next = reloaded.modules().get(module.key());
      if (next == null || !next.buildsSameAs(module)) {
        throw new Unwritable(
            "that would rebuild '"
                + module.name()
                + "' as it plays; change it in the patch's text");
      }
    }
  }
}
