package cellophone.control;

import cellophone.engine.MemoryBudget;
import cellophone.engine.Refusal;
import cellophone.patch.BadPatch;
import cellophone.patch.Form;
import cellophone.patch.FormModule;
import cellophone.patch.MessageSpec;
import cellophone.patch.Patch;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The section that a piece starts in, which is in force from its first sample, without a morph. */
public record FormStart(Form.Part part) {
  /**
   * Empty for a patch without a form, and for one that goes on where it was.
   *
   * @param section null for none in particular
   */
  public static Optional<FormStart> of(Patch patch, @Nullable String section, boolean resumes) {
    Form form = patch.automation().form();
    return Optional.ofNullable(section)
        .flatMap(form::find)
        .or(() -> resumes ? Optional.empty() : form.parts().stream().findFirst())
        .map(FormStart::new);
  }

  /**
   * The patch to build: with the section's changes of shape, which no command could bring in by the
   * first sample.
   */
  public static Patch shape(
      Patch patch, @Nullable String section, boolean resumes, MemoryBudget budget) {
    return of(patch, section, resumes).map(start -> start.shape(patch, budget)).orElse(patch);
  }

  private Patch shape(Patch patch, MemoryBudget budget) {
    try {
      Transaction transaction = new Transaction(new AddressSpace(patch), new SceneStore(), true);
      transaction.addAll(messages());
      budget.check(transaction.addresses().patch(), null);
      return transaction.addresses().patch();
    } catch (BadMessage | BadPatch reportedWhenItIsSent) {
      return patch;
    }
  }

  /** Call it before the engine starts. Returns the answers to the section's messages. */
  public List<Message> send(Controller controller) throws BadMessage {
    Patch patch = controller.addresses().patch();
    Committer.Delivery atStart = controller.committer().atStart();
    try {
      atStart.send(
          atStart.admit(
              patch, List.of(FormControls.action(patch, FormModule.BEGIN, (double) part.id()))),
          Controller.NOW);
    } catch (Refusal e) {
      throw new BadMessage(Form.SECTION, e.why());
    }
    return controller.handleAtStart(messages());
  }

  /** Those to the piece itself. */
  public List<Message> messages() {
    return part.messages().stream()
        .filter(MessageSpec::isOwn)
        .map(FormStart::withoutMorph)
        .toList();
  }

  private static Message withoutMorph(MessageSpec message) {
    return message.address().equals(MessageSpec.SCENE) && message.arguments().size() == 2
        ? Message.of(MessageSpec.SCENE, message.arguments().get(0))
        : Message.of(message);
  }
}
