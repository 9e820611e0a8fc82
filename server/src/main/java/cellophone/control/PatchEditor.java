package cellophone.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import cellophone.engine.Refusal;
import cellophone.patch.BadPatch;
import cellophone.patch.FlagOverride;
import cellophone.patch.Mistake;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.patch.PatchSource;
import cellophone.patch.Scene;
import cellophone.patch.WrittenValues;
import cellophone.patch.saving.PatchWriter;
import cellophone.support.EditedFile;
import cellophone.support.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes the patch's file, in a run with {@code --edit}. A patch can name a jar, so whoever may
 * write one may run code: the edges let only the token, or for a save this machine, get here.
 * Thread-safe.
 */
public final class PatchEditor {
  public static final String SAVE = "/server/save";

  /** The answer to a save. It has the numbers of values, of scenes and of refusals. */
  public static final String SAVED = "/server/saved";

  public static final String OFF = "nothing is written unless the piece is run with --edit";

  private static final Logger LOG = LoggerFactory.getLogger(PatchEditor.class);
  private static final int MAX_NAMED = 20;
  private static final int AGREEMENT_SECONDS = 3;

  private final Controller controller;
  private final Path file;
  private final String token;

  public PatchEditor(Controller controller, Path file, String token) {
    this.controller = controller;
    this.file = file;
    this.token = token;
  }

  public static String newToken() {
    byte[] bytes = new byte[16];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }

  public boolean accepts(String given) {
    return MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8));
  }

  /** The file's text, which may not be the one that is playing. */
  public String text() throws IOException {
    return new EditedFile(file, PatchSource.MAX_BYTES).text();
  }

  /** Tells one text from another. */
  public static String revision(String text) {
    return Json.digest(text);
  }

  /** A text without mistakes. */
  public record Checked(Patch patch, List<Mistake> warnings, boolean needsRestart) {}

  /** Reads a text as if it were in the file. One at a time, since that may take much memory. */
  public synchronized Checked check(String text) throws BadPatch {
    Patch running = controller.addresses().patch();
    PatchSource source = running.source().withText(text).withIncludes(Map.of());
    Patch read = running.readerFor(source).read(source, running.seed());
    List<Mistake> warnings = new ArrayList<>(read.warnings());
    String fixed = running.keyNeedingRestart(read).orElse(null);
    if (fixed == null) {
      controller.reloader().checkMemory(read);
    } else {
      warnings.add(
          0,
          new Mistake(
              source.origin(),
              "'" + fixed + "' has changed, so this text is played only after a restart"));
    }
    return new Checked(read, warnings, fixed != null);
  }

  /**
   * Writes a text that has no mistakes, and has it played.
   *
   * @param revision that of the text from which it was made
   * @throws Refusal if the file has another by now
   */
  public synchronized void apply(String text, String revision)
      throws BadPatch, IOException, Refusal {
    EditedFile now = new EditedFile(file, PatchSource.MAX_BYTES);
    if (!revision(now.text()).equals(revision)) {
      throw new Refusal("The file has changed since this text was read from it.");
    }
    Checked checked = check(text);
    if (!text.equals(now.text())) {
      now.replace(text);
      LOG.info("wrote {} from the page", file);
    }
    if (!checked.needsRestart) {
      controller.reloader().reload(checked.patch.source());
    }
  }

  /** Saves all that can be, and returns the answers: the refusals, and then {@link #SAVED}. */
  public synchronized List<Message> save() throws Refusal {
    // A store takes two rounds: the message, and then the scene's values.
    awaitAgreement();
    awaitAgreement();
    AddressSpace addresses = controller.addresses();
    Patch patch = addresses.patch();
    List<Scene> stored = controller.scenes().unsaved(patch);
    PatchWriter.Result result;
    try {
      EditedFile now = new EditedFile(file, PatchSource.MAX_BYTES);
      if (!now.text().equals(patch.source().text())) {
        throw new Refusal(
            file
                + " is not the patch that is playing, since one of them has changed; nothing was saved");
      }
      result = controller.unsaved().write(addresses);
      if (!result.text().equals(now.text())) {
        now.replace(result.text());
        play(patch.source().withText(result.text()));
        LOG.info("saved {}", file);
      }
      List<Scene> storedSince = new ArrayList<>(controller.scenes().unsaved(patch));
      storedSince.removeAll(stored);
      for (String name : result.scenes()) {
        if (storedSince.stream().noneMatch(scene -> scene.name().equals(name))) {
          send(Message.of(SceneStore.FORGET, name));
        }
      }
    } catch (IOException e) {
      throw new Refusal(String.valueOf(e.getMessage()));
    } catch (BadPatch e) {
      throw new Refusal(e.brief());
    }
    return answers(result, addresses.given());
  }

  /** In a cluster, what was sent just before the save is still on its way. */
  private void awaitAgreement() throws Refusal {
    Proposer cluster = controller.proposer().orElse(null);
    try {
      if (cluster != null) {
        cluster.barrier().orTimeout(AGREEMENT_SECONDS, TimeUnit.SECONDS).join();
      }
    } catch (CompletionException timeout) {
      throw new Refusal("the other machines do not answer; nothing was saved");
    }
  }

  /**
   * A reload gives a parameter the patch's value if that has changed. So what has moved during the
   * save, or is fed by a saved parameter of its group, is set again before the reload lands.
   */
  private void play(PatchSource saved) throws BadPatch {
    AddressSpace before = controller.addresses();
    WrittenValues after = new WrittenValues(controller.reloader().read(saved));
    Map<String, Object> wanted = controller.unsaved().wanted(before);
    controller.reloader().reload(saved);
    before
        .given()
        .entries()
        .forEach(
            (key, entry) -> {
              Object value = wanted.get(key);
              if (value != null
                  && !(value instanceof Map)
                  && !entry.parameter().isShape()
                  && !after.has(key, entry.value())
                  && !after.has(key, value)) {
                send(Message.of(key, value instanceof String ? value : PatchPrinter.flow(value)));
              }
            });
  }

  private void send(Message message) {
    try {
      controller.handle(List.of(message), Controller.NOW);
    } catch (BadMessage e) {
      LOG.warn("after the save, {}: {}", e.address(), e.why());
    }
  }

  private static List<Message> answers(PatchWriter.Result result, WrittenValues given) {
    List<Message> answers = new ArrayList<>();
    result.refusals().entrySet().stream()
        .limit(MAX_NAMED)
        .map(each -> Message.error(SAVE, each.getKey() + " is not saved: " + each.getValue()))
        .forEach(answers::add);
    for (FlagOverride flag : given.patch().source().flags()) {
      if (given.setBy(flag).stream().anyMatch(result.values()::contains)) {
        LOG.warn("{} still wins over the saved value at each start", flag.flag());
      }
    }
    answers.add(
        Message.of(
            SAVED, result.values().size(), result.scenes().size(), result.refusals().size()));
    return answers;
  }
}
