package cellophone.recordings;

import static java.util.Objects.requireNonNull;

import cellophone.api.Alarm;
import cellophone.api.Setup;
import cellophone.formats.sound.FrameReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The pages that one module has asked for, and the background work that decodes them. */
final class PageFetcher {
  /** A decoder that is kept open, with its buffers and its place in the file. */
  private record OpenFile(Recording recording, FrameReader reader) {}

  private static final int MAX_REQUESTS = 256;

  /** After this many pages the other modules get their turn. */
  private static final int PAGES_PER_TURN = 4;

  private final int maxOpenFiles;
  private final Alarm alarm;
  private final Runnable task;

  // A ring. The audio thread advances `requested`, and the background work `served`.
  private final @Nullable Recording[] recordings = new Recording[MAX_REQUESTS];
  private final int[] numbers = new int[MAX_REQUESTS];
  private volatile long requested;
  private volatile long served;

  /** The one that was used longest ago comes first. */
  private final List<OpenFile> open = new ArrayList<>();

  private volatile @Nullable Recording unreadable;

  PageFetcher(Setup setup, Alarm alarm, int maxOpenFiles) {
    this.alarm = alarm;
    this.maxOpenFiles = maxOpenFiles;
    task = setup.background(this::serve);
  }

  /**
   * Asks for a page, on the audio thread. A request for which there is no room must be made again.
   */
  void request(Recording recording, int number) {
    long next = requested;
    long first = served;
    for (long waiting = first; waiting < next; waiting++) {
      int slot = (int) (waiting % MAX_REQUESTS);
      if (numbers[slot] == number && recording.equals(recordings[slot])) {
        return;
      }
    }
    if (next - first < MAX_REQUESTS) {
      recordings[(int) (next % MAX_REQUESTS)] = recording;
      numbers[(int) (next % MAX_REQUESTS)] = number;
      requested = next + 1;
    }
    task.run();
  }

  /**
   * Whether every request has been met, as it always has in a render while the files can be read.
   */
  boolean hasDelivered() {
    return served == requested && unreadable == null;
  }

  private void serve() {
    long next = served;
    for (int turn = 0; turn < PAGES_PER_TURN && next < requested; turn++) {
      int slot = (int) (next % MAX_REQUESTS);
      Recording recording = requireNonNull(recordings[slot]);
      if (recording.page(numbers[slot]) == null) {
        fetch(recording, numbers[slot]);
      }
      recordings[slot] = null;
      served = ++next;
    }
    if (next < requested) {
      task.run();
    }
  }

  private void fetch(Recording recording, int number) {
    OpenFile file = takeOpenFile(recording, (long) number * Page.FRAMES);
    try {
      file =
          file != null
              ? file
              : new OpenFile(recording, new FrameReader(recording.file().opener().open()));
      recording.fetch(file.reader, number);
      open.add(file);
      if (recording.equals(unreadable)) {
        forgetFailure();
      }
    } catch (IOException | RuntimeException e) {
      if (file != null) {
        close(file);
      }
      unreadable = recording;
      alarm.raise(recording.failure);
    }
  }

  /**
   * Takes the decoder that is about to reach that frame. Failing that there may be two for each
   * recording, so that a crossfade needs no seeks. Null if another is to be opened.
   */
  private @Nullable OpenFile takeOpenFile(Recording recording, long frame) {
    int oldest = -1;
    int count = 0;
    for (int i = open.size() - 1; i >= 0; i--) {
      if (open.get(i).recording.equals(recording)) {
        if (open.get(i).reader.isNear(frame)) {
          return open.remove(i);
        }
        oldest = i;
        count++;
      }
    }
    if (count > 1 || (count == 1 && open.size() == maxOpenFiles)) {
      return open.remove(oldest);
    } else if (open.size() == maxOpenFiles) {
      close(open.remove(0));
    }
    return null;
  }

  void forgetFailure() {
    unreadable = null;
    alarm.clear();
  }

  /** Called after all background work. */
  void close() {
    open.forEach(PageFetcher::close);
    open.clear();
  }

  private static void close(OpenFile file) {
    try {
      file.reader.close();
    } catch (IOException e) {
      // Nothing is lost, since the file was only read.
    }
  }
}
