package cellophone.control;

import cellophone.engine.Command;
import cellophone.patch.GridTime;
import cellophone.patch.Parameter;
import cellophone.support.LruMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The notes that sound until they are ended, and who has played each, so that they can be ended
 * when that player goes away. Thread-safe.
 */
public final class HeldNotes {
  private static final Logger LOG = LoggerFactory.getLogger(HeldNotes.class);
  private static final int MAX_NOTES = 1 << 16;

  /** An input holds a pitch only once, so it belongs to whoever played it last. */
  private record Key(String address, double pitch) {}

  /** A note that has yet to begin must be ended at its own time, or the end would come first. */
  private record Held(Object holder, long notBefore, @Nullable GridTime on) {}

  private final Controller controller;
  private final Map<Key, Held> notes = LruMap.create(MAX_NOTES);

  public HeldNotes(Controller controller) {
    this.controller = controller;
  }

  /**
   * Takes note of commands that have been sent.
   *
   * @param holder null if their notes are to outlast their sender
   */
  public synchronized void track(List<Command> commands, long notBefore, @Nullable Object holder) {
    for (Command command : commands) {
      if (command.change() instanceof Command.RunAction run && isNote(command)) {
        double[] values = run.arguments();
        Key key =
            new Key(command.module().path().parameter(command.parameter()).address(), values[0]);
        boolean hasLength = values[2] > 0 || (values.length > 3 && values[3] > 0);
        if (holder != null && values[1] > 0 && !hasLength) {
          notes.put(key, new Held(holder, notBefore, command.on()));
        } else {
          notes.remove(key);
        }
      }
    }
  }

  private static boolean isNote(Command command) {
    return command.parameter().equals(Parameter.Action.NOTE.name())
        && command.module().parameter(command.parameter()).orElse(null)
            instanceof Parameter.Action action
        && action.arguments().equals(Parameter.Action.NOTE.arguments());
  }

  /** Ends the notes of those holders. It never waits. */
  public void release(Predicate<Object> hasGone) {
    for (Map.Entry<Key, Held> note : take(hasGone)) {
      Message end = Message.of(note.getKey().address, note.getKey().pitch, 0);
      if (controller.addresses().parameter(end.address()) == null) {
        continue;
      }
      try {
        controller.handle(
            List.of(note.getValue().on instanceof GridTime.Next next ? end.heldFor(next) : end),
            note.getValue().notBefore);
      } catch (BadMessage e) {
        LOG.warn("a note of a client that has gone was not ended: {}", e.why());
      }
    }
  }

  /** Lets the holder's notes sound on without it. */
  public synchronized void disown(Object holder) {
    notes.values().removeIf(held -> held.holder.equals(holder));
  }

  private synchronized List<Map.Entry<Key, Held>> take(Predicate<Object> holders) {
    List<Map.Entry<Key, Held>> taken = new ArrayList<>();
    notes.forEach(
        (key, held) -> {
          if (holders.test(held.holder)) {
            taken.add(Map.entry(key, held));
          }
        });
    taken.forEach(each -> notes.remove(each.getKey()));
    return taken;
  }
}
