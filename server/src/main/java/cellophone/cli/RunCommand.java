package cellophone.cli;

import cellophone.api.Names;
import cellophone.audio.JavaSound;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Threads;
import cellophone.engine.TimeSource;
import cellophone.patch.BadPatch;
import cellophone.patch.Endpoint;
import cellophone.patch.Patch;
import cellophone.patch.Printable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Plays a patch until it is stopped.")
final class RunCommand extends Subcommand {
  private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);
  private static final long FOR_EVER = Long.MAX_VALUE / 2;

  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--audio",
      paramLabel = "NAME",
      description = "The sound card, by part of its name; or 'none'.")
  private @Nullable String audio;

  @Option(
      names = "--osc-port",
      paramLabel = "N",
      description = "The OSC port. 0 takes any free one.")
  private @Nullable String oscPort;

  @Option(
      names = "--http-port",
      paramLabel = "N",
      description = "Of the page and OSCQuery. By default, 80 above the OSC port.")
  private @Nullable String httpPort;

  @Option(
      names = "--listen",
      paramLabel = "HOST",
      description = "Where to listen. 0.0.0.0 opens the server to the network.")
  private @Nullable String listen;

  @Option(
      names = "--duration",
      paramLabel = "T",
      description = "Stops after so long, such as 90s or 2h.")
  private @Nullable String duration;

  @Option(
      names = "--record",
      paramLabel = "FILE.wav",
      description = "Also writes the sound to a file.")
  private @Nullable Path record;

  @Option(
      names = "--bits",
      paramLabel = "16|24|32",
      description = "Of the recording; 32 is float. By default 24.")
  private String bits = "24";

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "That share a large grid. By default, one less than the cores.")
  private @Nullable String threads;

  @Override
  public Integer call() throws BadPatch, IOException {
    source.alias("--audio", "/audio/device", audio);
    source.alias("--osc-port", "/osc/port", oscPort);
    source.alias("--http-port", "/http/port", httpPort);
    source.alias("--listen", "/osc/host", listen);
    Flags.ending("--record", record, "wav");
    Patch patch = source.load(err());
    Performance.Options options =
        new Performance.Options(
            Engine.Options.live(
                Flags.threads(threads, Runtime.getRuntime().availableProcessors() - 1)),
            Names.canonical(patch.audio().device()).equals("none") ? null : new JavaSound(),
            duration == null ? FOR_EVER : Flags.duration(duration, patch.audio()),
            record,
            Flags.bits(bits),
            TimeSource.SYSTEM);
    if (!patch.sounds()) {
      LOG.warn("the patch has no module of type 'output', so there is nothing to hear");
    }
    Performance performance = new Performance(patch, options);
    Thread onSignal = Threads.create("shutdown", () -> end(performance));
    Runtime.getRuntime().addShutdownHook(onSignal);
    try (performance) {
      InetSocketAddress osc = performance.oscAddress();
      out()
          .println(
              "ready osc=%s http=http://%s/ audio=%s"
                  .formatted(
                      new Endpoint(osc.getAddress().getHostAddress(), osc.getPort()),
                      new Endpoint(osc.getAddress().getHostAddress(), performance.httpPort()),
                      Printable.of(performance.engine().health().device())));
      performance.await();
    }
    Health health = performance.engine().health();
    LOG.info("stopped: xruns {}, late {}, dropped {}", health.xruns, health.late, health.dropped);
    return performance.isRecordingWhole() ? 0 : 1;
  }

  private static void end(Performance performance) {
    try {
      performance.close();
    } catch (IOException e) {
      LOG.error("{}", e.getMessage());
    }
  }
}
