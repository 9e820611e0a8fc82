package cellophone.engine;

import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Holds back the batches that need a rebuild which has been requested but is not playing yet, and
 * posts them so that they land on the rebuild's sample.
 *
 * <p>A batch waits, as a whole, if the rebuild would lose one of its commands, or if an earlier
 * command for one of its modules is waiting. That depends only on the patches and the order of the
 * batches, never on how far the build has got, so all machines of a cluster decide alike. A batch
 * is stamped only after it is released, so a journal has the sample at which it really landed.
 *
 * <p>Thread-safe. The audio thread never comes here.
 */
final class PendingRebuilds {
  /** One request. Several that pile up are answered by one rebuild. */
  private static final class Request {
    final CommandBatch batch;
    final Patch after;
    final List<CommandBatch> held = new ArrayList<>();

    /** The modules for which a command is waiting. */
    final Set<String> blocked = new HashSet<>();

    /** A cache of whether each module is kept as it is. */
    final Map<String, Boolean> kept = new HashMap<>();

    Patch before;

    /** The rebuild, once it has been posted. */
    @Nullable CommandBatch rebuild;

    Request(CommandBatch batch, Patch before, Patch after) {
      this.batch = batch;
      this.before = before;
      this.after = after;
      block(batch);
    }

    void block(CommandBatch waiting) {
      waiting.commands().forEach(each -> blocked.add(each.command.module().key()));
    }

    boolean delays(Command command) {
      return !command.parameter().isEmpty()
          && (blocked.contains(command.module().key()) || wouldLose(command));
    }

    /** Numbers and settings carry over to a rebuilt module, but what a trigger did does not. */
    private boolean wouldLose(Command command) {
      String name = command.parameter();
      ModulePlan old = plan(before, command.module().key());
      ModulePlan next = plan(after, command.module().key());
      if (old == null || next == null) {
        return next != null;
      } else if (!Objects.equals(old.follows().get(name), next.follows().get(name))) {
        return true;
      } else if (kept.computeIfAbsent(
          next.key(), key -> before.seed() == after.seed() && next.buildsSameAs(old))) {
        return false;
      }
      return command.isMomentary() || !declareAlike(old, next, name);
    }
  }

  private final Engine engine;
  private final CommandQueue queue;

  /** Oldest first. */
  private final List<Request> requests = new ArrayList<>();

  PendingRebuilds(Engine engine, CommandQueue queue) {
    this.engine = engine;
    this.queue = queue;
  }

  synchronized void expect(Patch patch, CommandBatch request) {
    forgetFinished();
    if (indexOf(request) < 0) {
      Patch before = requests.isEmpty() ? engine.patch() : requests.get(requests.size() - 1).after;
      requests.add(new Request(request, before, patch));
    }
  }

  /** Posts a batch, or holds it. An expected request that comes here has failed to build. */
  synchronized void send(CommandBatch batch) {
    forgetFinished();
    int failed = indexOf(batch);
    if (failed >= 0) {
      release(failed);
      return;
    }
    for (int i = requests.size() - 1; i >= 0; i--) {
      Request request = requests.get(i);
      if (batch.commands().stream().anyMatch(each -> request.delays(each.command))) {
        request.block(batch);
        if (request.rebuild == null) {
          request.held.add(batch);
          return;
        }
        batch.awaitedRebuild = request.rebuild;
        break;
      }
    }
    post(batch);
  }

  /**
   * Posts a rebuild, and behind it the batches that were held for all requests up to the newest.
   */
  synchronized void sendRebuild(CommandBatch rebuild, CommandBatch newest) {
    // The previous rebuild has finished, since this one could be built.
    requests.removeIf(request -> request.rebuild != null);
    expect(rebuild.patch(), newest);
    queue.post(rebuild);
    for (Request request : requests.subList(0, indexOf(newest) + 1)) {
      request.rebuild = rebuild;
      for (CommandBatch batch : request.held) {
        batch.awaitedRebuild = rebuild;
        queue.post(batch);
      }
      request.held.clear();
    }
  }

  /**
   * Ends a request that has failed. A later one may yet bring in its modules, and so takes over its
   * batches. Otherwise the old modules get the commands that fit them.
   */
  private void release(int index) {
    Request failed = requests.remove(index);
    failed.held.add(0, failed.batch);
    if (index < requests.size()) {
      Request next = requests.get(index);
      next.before = failed.before;
      next.kept.clear();
      next.blocked.addAll(failed.blocked);
      next.held.addAll(0, failed.held.stream().filter(each -> !each.commands().isEmpty()).toList());
      return;
    }
    for (CommandBatch batch : failed.held) {
      queue.dropIf(batch, command -> !fits(command, failed.before));
      post(batch);
    }
  }

  private void post(CommandBatch batch) {
    if (!batch.commands().isEmpty()) {
      queue.post(batch);
    }
  }

  private void forgetFinished() {
    if (!requests.isEmpty() && engine.isSettled()) {
      requests.removeIf(request -> request.rebuild != null);
    }
  }

  private int indexOf(CommandBatch request) {
    int index = requests.size() - 1;
    while (index >= 0 && !requests.get(index).batch.equals(request)) {
      index--;
    }
    return index;
  }

  /** A relay is only among the modules of the placement. */
  private static @Nullable ModulePlan plan(Patch patch, String key) {
    return patch.modules().getOrDefault(key, patch.placement().modules().get(key));
  }

  private static boolean fits(Command command, Patch patch) {
    ModulePlan playing = plan(patch, command.module().key());
    return command.parameter().isEmpty()
        || (playing != null && declareAlike(playing, command.module(), command.parameter()));
  }

  /** Whether a command that was made for that parameter of one module also suits the other. */
  private static boolean declareAlike(ModulePlan one, ModulePlan other, String name) {
    Parameter first = one.parameter(name).orElse(null);
    Parameter second = other.parameter(name).orElse(null);
    return one.type().equals(other.type())
        && one.isAudio() == other.isAudio()
        && first != null
        && second != null
        && first.getClass() == second.getClass()
        && Objects.equals(shaping(first), shaping(second));
  }

  private static @Nullable Object shaping(Parameter parameter) {
    return parameter instanceof Parameter.Setting<?> setting
        ? setting.shaping(setting.value())
        : null;
  }
}
