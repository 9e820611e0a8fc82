package cellophone.control;

import static java.util.Objects.requireNonNull;

import cellophone.api.Literal;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.Scene;
import cellophone.patch.SyncSettings;
import cellophone.patch.TempoModule;
import cellophone.patch.WrittenValues;
import cellophone.patch.saving.PatchWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** How a running piece differs from the text of its patch. Thread-safe. */
public final class UnsavedValues {
  /** Puts the parameters at an address or a pattern, or else all, back to the patch's values. */
  public static final String REVERT = "/server/revert";

  /** The master's other controls, such as the mute, are not part of the piece. */
  private static final Set<String> KEPT_OF_MASTER =
      Set.of("gain", TempoModule.TEMPO, TempoModule.SWING, TempoModule.BEATS);

  private final Committer committer;

  UnsavedValues(Committer committer) {
    this.committer = committer;
  }

  /** Whether a save writes that parameter's value. An outside clock's tempo is not the piece's. */
  private static boolean isKept(WrittenValues.Entry entry, Patch patch) {
    String name = entry.parameter().name();
    boolean isSynced =
        name.equals(TempoModule.TEMPO) && patch.tempo().sync().source() != SyncSettings.Source.NONE;
    return !entry.module().key().equals(Catalog.MASTER)
        || (KEPT_OF_MASTER.contains(name) && !isSynced);
  }

  /** What a save would give each parameter, by canonical address. */
  Map<String, Object> wanted(AddressSpace addresses) {
    Map<String, Object> wanted = new LinkedHashMap<>();
    addresses
        .given()
        .entries()
        .forEach(
            (key, entry) -> {
              if (isKept(entry, addresses.patch())) {
                Object goal = committer.values().goal(requireNonNull(addresses.parameter(key)));
                wanted.put(key, goal == null ? entry.value() : goal);
              }
            });
    return wanted;
  }

  /**
   * The parameters that differ, by their address as the patch spells it, each with the text's
   * value. The first call after a change of shape reads the patch again.
   */
  public Map<String, Object> differences() throws BadPatch {
    AddressSpace addresses = committer.addresses();
    WrittenValues written = addresses.written();
    Map<String, Object> differences = new LinkedHashMap<>();
    wanted(addresses)
        .forEach(
            (key, value) -> {
              if (!written.has(key, value)) {
                WrittenValues.Entry entry = written.entries().get(key);
                differences.put(
                    requireNonNull(addresses.parameter(key)).address(),
                    entry == null ? "" : entry.value());
              }
            });
    return differences;
  }

  /** The addresses of the numbers that have been set by hand while they had a source to follow. */
  public List<String> takenOver() {
    return committer.addresses().parameters().stream()
        .filter(each -> each.module().isFollowing(each.parameter().name()))
        .filter(each -> committer.values().goal(each) != null)
        .map(AddressSpace.ParameterAddress::address)
        .toList();
  }

  /** The names of the stored scenes that are in force. */
  public List<String> scenes() {
    return committer.scenes().unsaved(committer.addresses().patch()).stream()
        .map(Scene::name)
        .toList();
  }

  /** The patch's text with these values and scenes. No file is written. */
  public PatchWriter.Result write() throws BadPatch {
    return write(committer.addresses());
  }

  PatchWriter.Result write(AddressSpace addresses) throws BadPatch {
    Patch patch = addresses.patch();
    return PatchWriter.write(
        patch, addresses.written(), wanted(addresses), committer.scenes().unsaved(patch));
  }

  /** The text's values for what a {@link #REVERT} names, as a scene. */
  static Scene toRevert(AddressSpace addresses, Message message) throws BadMessage, BadPatch {
    if (message.arguments().size() > 1) {
      throw message.refuse("expected an address or a pattern, or nothing for all");
    }
    List<AddressSpace.ParameterAddress> targets = List.copyOf(addresses.parameters());
    // A button sends a number.
    if (!message.arguments().isEmpty() && message.arguments().get(0) instanceof String address) {
      targets = addresses.find(AddressSpace.canonical(address));
      if (targets.isEmpty()) {
        throw message.refuse(addresses.explainUnknown(AddressSpace.canonical(address)));
      }
    } else if (!message.fires()) {
      targets = List.of();
    }
    WrittenValues written = addresses.written();
    Map<String, Literal> values = new LinkedHashMap<>();
    for (AddressSpace.ParameterAddress target : targets) {
      WrittenValues.Entry entry = written.entries().get(target.key());
      if (entry != null && isKept(entry, addresses.patch())) {
        values.put(target.key(), entry.literal(written.patch()));
      }
    }
    return new Scene(REVERT, values);
  }

  /** Leaves out the shapes that are right already. One without a value could not be set. */
  static Scene withoutRightShapes(Scene scene, AddressSpace addresses) throws BadPatch {
    Map<String, Literal> values = new LinkedHashMap<>(scene.values());
    WrittenValues written = addresses.written();
    addresses
        .given()
        .entries()
        .forEach(
            (key, entry) -> {
              if ((entry.parameter().isShape() || entry.value().equals(""))
                  && written.has(key, entry.value())) {
                values.remove(key);
              }
            });
    return new Scene(scene.name(), values);
  }
}
