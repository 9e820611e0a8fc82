package cellophone.control;

import cellophone.engine.Engine;
import cellophone.engine.MemoryFit;
import cellophone.engine.Refusal;
import cellophone.engine.Snapshot;
import cellophone.patch.BadPatch;
import cellophone.patch.Omissions;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.patch.PatchSource;
import java.util.Optional;
import java.util.function.Function;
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
        checkMemory(read);
        proposer.proposePatch(read.source());
      }
    } catch (Refusal e) {
      throw new BadPatch(source.origin(), e.why());
    }
  }

  /** Throws if the patch is too large to take the place of the one that is playing. */
  void checkMemory(Patch read) throws BadPatch {
    engine.memoryBudget().check(read, engine.patch());
  }

  /** Throws if the text could not be played by a start of this machine. */
  public void checkAlone(PatchSource source) throws BadPatch {
    engine.memoryBudget().check(read(source), null);
  }

  /** Reads the text, and refuses what a running piece cannot change to. */
  public Patch read(PatchSource source) throws BadPatch {
    return read(source, committer.addresses().patch().readerFor(source));
  }

  /**
   * The same for a text that a cluster has agreed on: what this machine cannot play is left out.
   */
  public Patch readLeniently(PatchSource source) throws BadPatch {
    return read(source, committer.addresses().patch().readerFor(source).lenient());
  }

  private Patch read(PatchSource source, PatchReader reader) throws BadPatch {
    Patch running = committer.addresses().patch();
    Patch read = reader.read(source, running.seed());
    Optional<String> fixed = running.keyNeedingRestart(read);
    if (fixed.isPresent()) {
      throw new BadPatch(
          source.origin(), "'" + fixed.get() + "' has changed, which takes a restart");
    }
    return read;
  }

  /**
   * Tries again what the patch does without, and plays whatever can now be played.
   *
   * @param saved gives the saved state of the modules that such a patch brings in
   * @return what could still not be played
   */
  public Omissions retryOmissions(Function<Patch, Snapshot> saved) throws BadPatch, Refusal {
    AddressSpace base = committer.addresses();
    Patch running = base.patch();
    Patch tried = MemoryFit.of(engine.memoryBudget(), running.retry(), running);
    boolean gains =
        tried.modules().keySet().containsAll(running.modules().keySet())
            && (tried.modules().size() > running.modules().size()
                || tried.omissions().others().size() < running.omissions().others().size());
    if (gains && !cluster.get().map(Proposer::rejoin).orElse(false)) {
      committer.bringIn(base, tried, saved.apply(tried));
    }
    return tried.omissions();
  }

  /** Sets what {@code /server/reload} does. The action must not block. */
  public void onRequest(Runnable action) {
    onRequest = action;
  }

  void request() {
    onRequest.run();
  }
}
