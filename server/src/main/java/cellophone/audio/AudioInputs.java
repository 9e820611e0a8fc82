package cellophone.audio;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.ModulePlan;
import cellophone.stream.ModuleDrivers;
import cellophone.support.SupervisedThread;
import cellophone.support.ThreadJob;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a card's input open for each {@code input} module of the playing patch. Each module has a
 * thread that reads its card, and one more thread restarts those whose card has gone or stalled.
 */
public final class AudioInputs implements AutoCloseable {
  private static final long POLL_NANOS = 250_000_000;
  private static final long RETRY_NANOS = 1_000_000_000;
  private static final long STALL_NANOS = 5_000_000_000L;

  /** One attempt to open and read a card. A thread stuck in an ended attempt can do no harm. */
  private final class Attempt {
    final ModulePlan module;
    final Input.InputProcessor processor;
    final AudioSettings audio = engine.patch().audio();
    final String device;
    final Audio block;
    final AtomicReference<SoundCard.@Nullable Capture> capture = new AtomicReference<>();
    volatile long progressAt = System.nanoTime();
    volatile boolean ended;
    volatile boolean receiving;

    Attempt(ModulePlan module, Input.InputProcessor processor) {
      this.module = module;
      this.processor = processor;
      device =
          (String)
              requireNonNullElse(
                  module.setting(Input.DEVICE),
                  SoundCard.forDevice(audio.device()) == null ? "default" : audio.device());
      block = Shape.audio(processor.cardChannels(), audio.block()).newFrame();
    }

    void step() {
      SoundCard.Capture open = capture.get();
      try {
        if (open == null) {
          open();
        } else if (!open.read(block)) {
          throw new IOException("'" + device + "' has gone");
        } else if (!ended) {
          processor.put(block);
          progressAt = System.nanoTime();
          receiving = true;
        }
      } catch (IOException e) {
        if (!ended) {
          report(module, e.getMessage());
        }
        ended = true;
      }
      if (ended) {
        end();
      }
    }

    private void open() throws IOException {
      SoundCard card = SoundCard.forDevice(device);
      if (card == null) {
        ended = true;
        return;
      }
      capture.set(card.openInput(device, processor.cardChannels(), audio));
      processor.targetFill =
          Math.min(audio.rate() / 2, audio.buffer() + 4 * audio.block() + audio.rate() / 50);
    }

    /** Replaces the problem of an earlier attempt, once this one gets sound. */
    void reportRouting() {
      SoundCard.Capture open = capture.get();
      if (open != null && receiving && !ended) {
        report(module, open.restoreRouting());
      }
    }

    void end() {
      ended = true;
      SoundCard.Capture open = capture.getAndSet(null);
      if (open != null) {
        closer.close(open);
      }
    }
  }

  /** The thread of one module, which runs the attempts that {@link #supervise} makes. */
  private final class Reader implements ThreadJob {
    final ModulePlan module;
    final SupervisedThread thread = engine.health().supervisor().thread("input", this);
    volatile @Nullable Attempt attempt;

    Reader(ModulePlan module) {
      this.module = module;
    }

    @Override
    public long step() {
      Attempt current = attempt;
      if (current == null || current.ended) {
        return UNTIL_WOKEN;
      }
      current.step();
      return 0;
    }

    @Override
    public void cleanUp() {
      Attempt current = attempt;
      if (current != null) {
        current.end();
      }
    }

    void supervise() {
      if (!(engine.processor(module) instanceof Input.InputProcessor processor)) {
        return;
      }
      closer.start();
      thread.start();
      Attempt last = attempt;
      long idle = last == null ? 0 : System.nanoTime() - last.progressAt;
      if (last != null && !last.ended && idle > STALL_NANOS) {
        last.end();
        report(module, "its card gives no more sound");
        thread.replace();
      } else if (last != null) {
        last.reportRouting();
      }
      if (last == null || !last.processor.equals(processor) || (last.ended && idle > RETRY_NANOS)) {
        cleanUp();
        attempt = new Attempt(module, processor);
        thread.wake();
      }
    }

    void close() {
      cleanUp();
      thread.close(100);
      report(module, null);
    }
  }

  private final Engine engine;
  private final DeviceCloser closer;
  private final ModuleDrivers<Reader> readers;
  private final SupervisedThread monitor;

  public AudioInputs(Engine engine) {
    this.engine = engine;
    closer = new DeviceCloser(engine.health().supervisor(), "input-close");
    readers = new ModuleDrivers<>(engine, Input.class, Reader::new, Reader::close);
    monitor = engine.health().supervisor().thread("inputs", this::step);
  }

  public void start() {
    monitor.start();
  }

  private long step() {
    readers.update();
    readers.all().forEach(Reader::supervise);
    return POLL_NANOS;
  }

  private void report(ModulePlan module, @Nullable String why) {
    engine
        .health()
        .problem(
            "input " + module.key(),
            why == null ? null : "the input '" + module.name() + "' is silent: " + why);
  }

  @Override
  public void close() {
    monitor.close();
    readers.close();
    closer.close();
  }
}
