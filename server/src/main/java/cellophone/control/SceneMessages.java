package cellophone.control;

import cellophone.api.Literal;
import cellophone.api.Names;
import cellophone.api.Type;
import cellophone.api.Types;
import cellophone.patch.BadPatch;
import cellophone.patch.Length;
import cellophone.patch.MessageSpec;
import cellophone.patch.Scene;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The part of a {@link Transaction} that recalls, stores and forgets scenes, and reverts values.
 */
final class SceneMessages {
  private static final Type<String> SCENE_NAME =
      Types.checked(
          Types.text("a scene's name"),
          name -> name.length() <= SceneStore.MAX_NAME,
          "a scene's name has at most 64 characters");

  /** The names under which scenes are to be stored. */
  final List<String> stores = new ArrayList<>();

  final List<String> forgets = new ArrayList<>();

  /**
   * The values that scenes have for modules which are left out, by canonical address or pattern.
   */
  final Map<String, Literal> deferred = new LinkedHashMap<>();

  @Nullable SceneRecall recall;

  @Nullable SceneRecall reverted;

  private final Transaction transaction;
  private final SceneStore store;

  SceneMessages(Transaction transaction, SceneStore store) {
    this.transaction = transaction;
    this.store = store;
  }

  /**
   * Takes a message whose canonical address is {@linkplain SceneStore#isSceneAddress a scene's}.
   */
  void add(String key, Message message) throws BadMessage {
    switch (key) {
      case SceneStore.STORE -> addStore(message);
      case SceneStore.FORGET -> addForget(message);
      case UnsavedValues.REVERT -> addRevert(message);
      default -> addRecall(message.withUnitsJoined());
    }
  }

  private void addStore(Message message) throws BadMessage {
    if (message.arguments().size() != 1) {
      throw message.refuse("expected a name for the scene");
    }
    String name = message.read(0, SCENE_NAME);
    if (!store.hasRoomFor(name)) {
      throw message.refuse("there are already 256 stored scenes, which is the limit");
    }
    stores.add(name);
  }

  private void addForget(Message message) throws BadMessage {
    if (message.arguments().size() != 1) {
      throw message.refuse("expected the name of a stored scene");
    }
    String name = message.read(0, SCENE_NAME);
    if (!store.isStored(name)) {
      throw message.refuse(
          store.find(transaction.addresses().patch(), name).isPresent()
              ? "the scene '" + name + "' is written in the patch; remove it there"
              : explainMissing(name));
    }
    forgets.add(name);
  }

  private void addRevert(Message message) throws BadMessage {
    // The text's own values may take another reading of the patch.
    if (transaction.askToEdit()) {
      try {
        Scene written = UnsavedValues.toRevert(transaction.addresses(), message);
        transaction.undoEdits(written.values().keySet());

        reverted =
            SceneRecall.of(
                UnsavedValues.withoutRightShapes(written, transaction.addresses()),
                Length.ZERO,
                transaction);
      } catch (BadPatch e) {
        throw message.refuse(transaction.addresses().explainRefusedEdit(e));
      }
    }
  }

  private void addRecall(Message message) throws BadMessage {
    int given = message.arguments().size();
    if (given == 0 || given > 2) {
      throw message.refuse("expected a scene, and perhaps the seconds to morph over");
    }
    String name = message.read(0, SCENE_NAME);
    Scene scene = store.find(transaction.addresses().patch(), name).orElse(null);
    if (scene == null) {
      throw message.refuse(explainMissing(name));
    }
    recall = SceneRecall.of(scene, given == 1 ? Length.ZERO : message.length(1), transaction);
  }

  private String explainMissing(String name) {
    return "there is no scene '"
        + name
        + "'"
        + Names.suggest(name, store.names(transaction.addresses().patch()));
  }

  /** The errors that tell the sender which values no longer fit. */
  List<Message> answers() {
    List<Message> answers = new ArrayList<>();
    if (reverted != null && !reverted.skipped().isEmpty()) {
      answers.add(
          Message.error(
              UnsavedValues.REVERT, "not put back: " + String.join(", ", reverted.skipped())));
    }
    if (recall != null) {
      recall.shortfall().ifPresent(why -> answers.add(Message.error(MessageSpec.SCENE, why)));
    }
    return answers;
  }
}
