package cellophone.render;

import static java.util.Objects.requireNonNullElse;

import cellophone.api.Audio;
import cellophone.control.Controller;
import cellophone.control.FormStart;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.MemoryBudget;
import cellophone.measures.Reading;
import cellophone.patch.AudioSettings;
import cellophone.patch.PortRef;
import cellophone.schedule.Moment;
import cellophone.schedule.ScheduleRunner;
import cellophone.store.JournalPlayer;
import cellophone.stream.WavWriter;
import cellophone.support.Resources;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Plays one {@link RenderJob} on an offline engine, as fast as it can, and writes its files. */
public final class Renderer {
  /** Gives the engine its commands before each block. */
  @FunctionalInterface
  private interface CommandSource {
    void beforeBlock() throws IOException;
  }

  private final RenderJob job;
  private final Engine engine;

  // In the engine's time. A journal's start is where its run began, and a moment's is its place
  // in the show; otherwise it is 0.
  private final long start;
  private final long end;

  private final OfflineMeter meter;
  private final @Nullable Picture picture;
  private final @Nullable WavWriter sound;
  private final @Nullable Video video;
  private final List<Dump> dumps = new ArrayList<>();
  private final List<Attachment> attachments = new ArrayList<>();
  private boolean heardEnough;

  /** Opens the files, which are closed with {@code files}. */
  private Renderer(RenderJob job, Engine engine, Resources files) throws IOException {
    this.job = job;
    this.engine = engine;
    start = engine.time();
    end = start + job.samples();
    meter = new OfflineMeter(engine, end, this::onReading);
    RenderJob.Outputs outputs = job.outputs();
    AudioSettings audio = engine.output();
    picture = outputs.picture() == null ? null : new Picture(outputs.picture(), engine, end);
    sound =
        outputs.sound() == null
            ? null
            : files.add(
                new WavWriter(
                    outputs.sound(),
                    audio.rate(),
                    audio.channels(),
                    outputs.format(),
                    job.samples()));
    video =
        outputs.video() == null
            ? null
            : new Video(outputs.video(), engine, audio.channels(), job.samples(), files);
    for (Map.Entry<Path, PortRef> dump : outputs.dumps().entrySet()) {
      dumps.add(files.add(new Dump(dump.getKey(), dump.getValue(), engine, outputs.format(), end)));
    }
  }

  /**
   * Renders on the calling thread, and returns once all files are complete.
   *
   * @param progress is told, after each block, how many samples are done
   * @throws IOException if a file cannot be written, or the journal cannot be read
   */
  public static RenderResult render(
      RenderJob job, LongConsumer progress, Attachment.Factory... attached) throws IOException {
    Engine.Options options =
        Engine.Options.offline(job.threads()).binaural(job.outputs().binaural());
    JournalPlayer journal = job.journal();
    Renderer renderer;
    RenderResult result;
    // The engine is closed before the files, since its control thread writes to them.
    try (Resources files = new Resources();
        Engine engine = journal == null ? engine(job, options) : journal.engine(options);
        Controller controller = new Controller(engine)) {
      renderer = new Renderer(job, engine, files);
      for (Attachment.Factory factory : attached) {
        renderer.attachments.add(factory.attach(engine, controller, files));
      }
      renderer.play(
          journal == null ? renderer.schedule(controller) : () -> journal.feed(engine), progress);
      result = renderer.result();
    }
    if (renderer.picture != null) {
      renderer.picture.save();
    }
    return result;
  }

  private static Engine engine(RenderJob job, Engine.Options options) {
    Moment moment = job.moment();
    return moment == null
        ? new Engine(
            FormStart.shape(job.patch(), job.section(), false, MemoryBudget.PLAIN), options)
        : new Engine(moment.patch(), options.from(moment.sample()));
  }

  private void onReading(Reading reading) {
    for (Attachment attachment : attachments) {
      attachment.onReading(reading, meter);
      heardEnough |= attachment.hasHeardEnough();
    }
  }

  private Audio nextTimed() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long began = threads.getCurrentThreadCpuTime();
    engine.makeFrames();
    long between = threads.getCurrentThreadCpuTime();
    Audio block = engine.next();
    long ended = threads.getCurrentThreadCpuTime();
    long control = between - began + engine.takeSharedCpuTime(false);
    long audio = ended - between + engine.takeSharedCpuTime(true);
    for (int i = 0; i < attachments.size(); i++) {
      attachments.get(i).onStageTimes(control, audio);
    }
    return block;
  }

  private CommandSource schedule(Controller controller) {
    Instant date = job.date();
    AudioSettings audio = job.patch().audio();
    ScheduleRunner runner =
        new ScheduleRunner(engine, controller, date == null ? null : audio.after(date, start));
    if (job.moment() == null) {
      runner.begin(null, job.section());
    } else {
      runner.join(job.moment());
    }
    SensorFeed sensors =
        new SensorFeed(job.sensors(), requireNonNullElse(date, Instant.EPOCH), engine, controller);
    return () -> {
      sensors.sendDue();
      runner.poll(date == null ? null : audio.after(date, engine.time()));
      controller.advance();
    };
  }

  private void play(CommandSource commands, LongConsumer progress) throws IOException {
    boolean timed = attachments.stream().anyMatch(Attachment::timesStages);
    // An attachment acts on each reading at once, so it cannot have them late.
    BlockSink sink =
        job.threads() > 1 && attachments.isEmpty()
            ? new DeferredBlocks(engine, this::measureAndWrite)
            : this::measureAndWrite;
    while (engine.time() - engine.latency() < end && !heardEnough) {
      for (int i = 0; i < attachments.size(); i++) {
        attachments.get(i).beforeBlock();
      }
      commands.beforeBlock();
      Audio block = timed ? nextTimed() : engine.next();
      sink.add(block);
      meter.afterBlock();
      block.stamp(block.time() - start, block.span(), false);
      if (picture != null) {
        picture.add(block, engine.time());
      }
      if (video != null) {
        video.add(block);
      }
      for (int i = 0; i < dumps.size(); i++) {
        dumps.get(i).afterBlock(engine.time());
      }
      for (int i = 0; i < attachments.size(); i++) {
        attachments.get(i).afterBlock(block);
      }
      progress.accept(block.time());
    }
    sink.flush();
    for (Dump dump : dumps) {
      dump.complete();
    }
    if (video != null) {
      video.finish();
    }
    for (Attachment attachment : attachments) {
      attachment.finish();
    }
  }

  private void measureAndWrite(Audio block) throws IOException {
    meter.addSound(block);
    if (sound != null) {
      sound.write(block, start, end);
    }
  }

  private RenderResult result() {
    List<String> notices = new ArrayList<>();
    dumps.forEach(dump -> notices.addAll(dump.notices()));
    if (picture != null) {
      picture.notice().ifPresent(notices::add);
    }
    if (video != null) {
      video.notice().ifPresent(notices::add);
    }
    Health health = engine.health();
    return new RenderResult(
        meter.measures(),
        health.allFaults().stream().filter(fault -> fault.time() < end).toList(),
        health.recoveries(),
        notices);
  }
}
