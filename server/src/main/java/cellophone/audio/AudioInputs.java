package cellophone.audio;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Audio;
import cellophone.api.Shape;
import cellophone.engine.Engine;
import cellophone.patch.AudioSettings;
import cellophone.patch.ModulePlan;
import cellophone.stream.ModuleDrivers;
import cellophone.support.Parker;
import cellophone.support.Threads;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Keeps a card's input open for each {@code input} module of the playing patch. */
public final class AudioInputs implements AutoCloseable {
  private static final long LOOK_NANOS = 250_000_000;
  private static final long RETRY_NANOS = 1_000_000_000;
  private static final long STALL_NANOS = 5_000_000_000L;

  /** One opening of an input, on a thread of its own, since a frozen card keeps that. */
  private final class Take {
    final Input.InputProcessor processor;
    volatile long progressAt = System.nanoTime();
    volatile boolean ended;
    volatile SoundCard.@Nullable Capture capture;

    Take(Input.InputProcessor processor) {
      this.processor = processor;
    }

    void run(ModulePlan module) {
      AudioSettings audio = engine.patch().audio();
      String device =
          (String)
              requireNonNullElse(
                  module.setting(Input.DEVICE),
                  SoundCard.forDevice(audio.device()) == null ? "default" : audio.device());
      SoundCard card = SoundCard.forDevice(device);
      try {
        SoundCard.Capture open =
            card == null ? null : card.openInput(device, processor.cardChannels(), audio);
        capture = open;
        Audio block = Shape.audio(processor.cardChannels(), audio.block()).newFrame();
        processor.targetFill =
            Math.min(audio.rate() / 2, audio.buffer() + 4 * audio.block() + audio.rate() / 50);
        for (boolean first = true;
            open != null && !ended && open.read(block) && !ended;
            first = false) {
          processor.put(block);
          progressAt = System.nanoTime();
          if (first) {
            report(module, null);
          }
        }
        if (!ended && open != null) {
          report(module, "'" + device + "' has gone");
        }
      } catch (IOException | RuntimeException | LinkageError e) {
        if (!ended) {
          report(module, e instanceof IOException ? e.getMessage() : e.toString());
        }
      }
      end();
    }

    synchronized void end() {
      ended = true;
      SoundCard.Capture open = capture;
      capture = null;
      if (open != null) {
        Threads.start("input-close", open::close);
      }
    }
  }

  private final class Microphone {
    final ModulePlan module;
    @Nullable Take take;

    Microphone(ModulePlan module) {
      this.module = module;
    }

    void look() {
      if (!(engine.processor(module) instanceof Input.InputProcessor processor)) {
        return;
      }
      long idle = take == null ? 0 : System.nanoTime() - take.progressAt;
      if (take != null && !take.ended && idle > STALL_NANOS) {
        report(module, "its card gives no more sound");
      }
      if (take == null
          || !take.processor.equals(processor)
          || idle > (take.ended ? RETRY_NANOS : STALL_NANOS)) {
        if (take != null) {
          take.end();
        }
        Take next = new Take(processor);
        take = next;
        Threads.start("input", () -> next.run(module));
      }
    }

    void close() {
      if (take != null) {
        take.end();
      }
      report(module, null);
    }
  }

  private final Engine engine;
  private final ModuleDrivers<Microphone> all;
  private final Parker parker = new Parker(false);
  private final Thread thread = Threads.create("inputs", this::run);
  private volatile boolean closed;

  public AudioInputs(Engine engine) {
    this.engine = engine;
    all = new ModuleDrivers<>(engine, Input.class, Microphone::new, Microphone::close);
  }

  public void start() {
    thread.start();
  }

  private void run() {
    for (; !closed; parker.pauseNanos(LOOK_NANOS)) {
      all.update();
      all.all().forEach(Microphone::look);
    }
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
    closed = true;
    parker.wake();
    Threads.join(thread, 2000);
    all.close();
  }
}
