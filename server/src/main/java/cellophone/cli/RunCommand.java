package cellophone.cli;

import cellophone.api.NumberType;
import cellophone.api.Range;
import cellophone.api.Unit;
import cellophone.audio.SoundCard;
import cellophone.control.PatchEditor;
import cellophone.engine.MemoryBudget;
import cellophone.live.LiveSession;
import cellophone.live.RunLoop;
import cellophone.logging.LogFile;
import cellophone.patch.BadPatch;
import cellophone.patch.Endpoint;
import cellophone.patch.Patch;
import cellophone.patch.PatchSource;
import cellophone.simd.Simd;
import cellophone.state.SavedState;
import cellophone.store.StateFolder;
import cellophone.support.Printable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "run", description = "Plays a patch until it is stopped.")
final class RunCommand extends Subcommand {
  private static final Logger LOG = LoggerFactory.getLogger(RunCommand.class);

  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--audio",
      paramLabel = "NAME",
      description = "The sound card, by part of its name; or 'jack', or 'none'.")
  private @Nullable String audio;

  @Option(
      names = "--binaural",
      description = "Two channels for headphones, with the speakers placed round the head.")
  private boolean binaural;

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

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "Saves the piece there every few seconds, and goes on from it.")
  private @Nullable Path state;

  @Option(
      names = "--save-every",
      paramLabel = "T",
      description = "By default 5s; longer for a state of more than half a megabyte.")
  private String saveEvery = "5s";

  @Option(
      names = "--journal",
      paramLabel = "FILE",
      description = "Writes down each command, for render to replay.")
  private @Nullable Path journal;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "Also logs there, keeping the last 2 MB.")
  private @Nullable Path log;

  @Option(
      names = "--edit",
      description = "Lets the page edit the patch, and /server/save write to it.")
  private boolean edit;

  @Mixin private ClusterOptions node = new ClusterOptions();
  @Mixin private CalendarOptions calendar = new CalendarOptions();
  @Mixin private SectionOptions section = new SectionOptions();

  @Override
  public Integer call() throws BadPatch, IOException {
    source.alias("--audio", "/audio/device", audio);
    source.alias("--osc-port", "/osc/port", oscPort);
    source.alias("--http-port", "/http/port", httpPort);
    source.alias("--listen", "/osc/host", listen);
    node.applyTo(source);
    source.checkAgainst(MemoryBudget.of(state != null, node.isGiven()));
    Flags.ending("--record", record, "wav");
    LogFile logFile = log == null ? null : new LogFile(log);
    try (StateFolder folder = state == null ? null : new StateFolder(state)) {
      LiveSession.Options options = new LiveSession.Options();
      options.state = folder;
      if (logFile != null) {
        options.checks.put("log", logFile::check);
      }
      Patch patch = load(folder, options);
      options.threads = Flags.threads(threads, Runtime.getRuntime().availableProcessors() - 1);
      options.card = SoundCard.forDevice(patch.audio().device());
      options.duration =
          duration == null ? options.duration : Flags.duration(duration, patch.audio());
      options.calendarOffset =
          calendar
              .start(patch)
              .map(then -> Duration.between(Instant.now(), then))
              .orElse(Duration.ZERO);
      options.watch =
          Files.isRegularFile(source.file()) || options.saved != null ? source.file() : null;
      options.binaural = binaural;
      options.section =
          options.saved == null ? section.name(patch) : section.nameIfAny(patch, err());
      if (edit && options.watch == null) {
        throw Flags.mistake("--edit", "the patch must be a file");
      }
      options.editToken = edit ? PatchEditor.newToken() : null;
      options.record = record;
      options.format = Flags.bits(bits);
      options.journal = journal;
      options.saveEvery =
          Flags.read(
              "--save-every",
              saveEvery,
              new NumberType(Range.linear(0.05, 1e6), Unit.SECONDS)::read);
      node.join(patch, options);
      return play(patch, options);
    }
  }

  /** With a good state, whatever fails becomes a problem. Without one it ends the start. */
  private Patch load(@Nullable StateFolder folder, LiveSession.Options options)
      throws BadPatch, IOException {
    Optional<SavedState> saved =
        folder == null ? Optional.empty() : folder.readHeader(PatchSource.originOf(source.file()));
    if (folder != null && saved.isPresent()) {
      options.checks.put("plugins", source.plugins()::update);
      Patch patch = source.resume(err(), saved.get());
      options.saved = folder.readFor(patch);
      return patch;
    }
    if (folder != null) {
      folder.lock();
    }
    for (LiveSession.Check check : options.checks.values()) {
      check.run();
    }
    return source.load(err());
  }

  private int play(Patch patch, LiveSession.Options options) throws IOException, BadPatch {
    Simd.shortfall().ifPresent(LOG::info);
    if (!patch.hasLocalOutput() && patch.omissions().isEmpty()) {
      LOG.warn(
          "the patch has no module of type 'output' for this machine, so there is nothing to hear");
    }
    if (options.cluster == null && !patch.cluster().machines().isEmpty()) {
      LOG.info("without --node, this one process plays what all the machines would");
    }
    RunLoop runLoop = new RunLoop(options);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> end(runLoop), "shutdown"));
    try (runLoop) {
      runLoop.play(patch, session -> announce(session, options.editToken));
    }
    return runLoop.isRecordingWhole() ? 0 : 1;
  }

  private void announce(LiveSession session, @Nullable String token) {
    InetSocketAddress osc = session.oscAddress();
    out()
        .println(
            "ready osc=%s http=http://%s/%s audio=%s"
                .formatted(
                    new Endpoint(osc.getAddress().getHostAddress(), osc.getPort()),
                    new Endpoint(osc.getAddress().getHostAddress(), session.httpPort()),
                    token == null ? "" : "?token=" + token,
                    Printable.of(session.engine().health().device())));
  }

  private static void end(RunLoop runLoop) {
    try {
      runLoop.close();
    } catch (IOException e) {
      LOG.error("{}", e.getMessage());
    }
  }
}
