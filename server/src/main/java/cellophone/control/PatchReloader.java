package cellophone.control;

import cellophone.engine.Engine;
import cellophone.engine.MemoryBudget;
import cellophone.engine.Refusal;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PatchSource;
import java.util.Optional;
import java.util.function.Supplier;

/** Gives a running piece another text of its patch. Thread-safe. */
public final class PatchReloader {
  private final Engine engine;
  private final Committer committer;
  private final Supplier<Optional<Proposer>> cluster;
  private volatile Runnable onRequest = () -> {};

  PatchReloader(Engine engine, Committer committer, Supplier<Optional<Proposer>> cluster) {
    this.engine = engine;
    this.committer = committer;
    this.cluster = cluster;
  }

  /**
   * Reads the text on the caller's thread, and has it played. If it throws, nothing has changed.
   */
  public void reload(PatchSource source) throws BadPatch {
    Patch read = read(source);
    Proposer proposer = cluster.get().orElse(null);
    try {
      if (proposer == null) {
        committer.install(read, committer.local());
      } else {
        MemoryBudget.check(read, engine.patch());
        proposer.proposePatch(source.text());
      }
    } catch (Refusal e) {
      throw new BadPatch(source.origin(), e.why());
    }
  }

  /** Reads the text, and refuses what a running piece cannot change to. */
  public Patch read(PatchSource source) throws BadPatch {
    Patch running = committer.addresses().patch();
    Patch read = new PatchReader(running.catalog()).read(source, running.seed());
    Optional<String> fixed = running.keyNeedingRestart(read);
    if (fixed.isPresent()) {
      throw new BadPatch(
          source.origin(), "'" + fixed.get() + "' has changed, which takes a restart");
    }
    return read;
  }

  /** Sets what {@code /server/reload} does. The action must not block. */
  public void onRequest(Runnable action) {
    onRequest = action;
  }

  void request() {
    onRequest.run();
  }
}
