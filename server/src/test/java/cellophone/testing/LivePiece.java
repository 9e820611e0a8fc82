package cellophone.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import cellophone.api.ModuleType;
import cellophone.audio.SoundCard;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.live.LiveSession;
import cellophone.patch.Catalog;
import cellophone.patch.FlagOverride;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import cellophone.stream.Pcm;
import cellophone.support.TimeSource;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.assertj.core.api.ThrowingConsumer;
import org.awaitility.core.ConditionFactory;

/** A piece that plays live on a free loopback port. */
public final class LivePiece implements AutoCloseable {
  public final LiveSession session;

  public LivePiece(String yaml, SoundCard card, TimeSource time, ModuleType... extra)
      throws IOException {
    this(Piece.patch(yaml.contains("osc:") ? yaml : "osc: {port: 0}\n" + yaml, extra), card, time);
  }

  public LivePiece(Patch patch) throws IOException {
    this(patch, null, TimeSource.SYSTEM);
  }

  public LivePiece(Patch patch, SoundCard card, TimeSource time) throws IOException {
    this(
        patch,
        options -> {
          options.card = card;
          options.time = time;
        });
  }

  public LivePiece(Patch patch, Consumer<LiveSession.Options> choose) throws IOException {
    LiveSession.Options options = new LiveSession.Options();
    options.format = Pcm.FLOAT_32;
    choose.accept(options);
    session = new LiveSession(patch, options);
  }

  /** As {@code run} plays a file: it reloads it when it is saved. */
  public static LivePiece ofFile(
      Path file, Consumer<LiveSession.Options> choose, ModuleType... extra) throws Exception {
    return new LivePiece(
        new PatchReader(Catalog.load().with(extra))
            .read(file, List.of(new FlagOverride("test", "/osc/port", "0"))),
        choose.andThen(options -> options.watch = file));
  }

  /**
   * Records and journals a performance of a file. A late frame would make the two differ, so on a
   * busy machine it is played again until nothing is late.
   */
  public static void record(
      Path file, Path journal, Path recording, ThrowingConsumer<LivePiece> performance) {
    soon()
        .alias("a run with nothing late")
        .until(
            () -> {
              Files.deleteIfExists(recording);
              try (LivePiece live =
                  ofFile(
                      file,
                      options -> {
                        options.journal = journal;
                        options.record = recording;
                      })) {
                performance.accept(live);
                return live.health().late.get() == 0;
              }
            });
  }

  /** The status, and then the body. */
  public String get(String path) throws Exception {
    HttpURLConnection connection =
        (HttpURLConnection) URI.create(url(path)).toURL().openConnection();
    int status = connection.getResponseCode();
    try (InputStream in =
        status < 400 ? connection.getInputStream() : connection.getErrorStream()) {
      return status + " " + new String(in.readAllBytes(), UTF_8);
    }
  }

  public void awaitProblem(String part) {
    soon()
        .untilAsserted(
            () -> assertThat(health().problems()).anyMatch(problem -> problem.contains(part)));
  }

  public void awaitWell() {
    soon().untilAsserted(() -> assertThat(health().problems()).isEmpty());
  }

  public static LivePiece of(String yaml, ModuleType... extra) throws IOException {
    return new LivePiece(yaml, null, TimeSource.SYSTEM, extra);
  }

  /** Waits long enough for a machine that is very busy. */
  public static ConditionFactory soon() {
    return await()
        .atMost(Duration.ofSeconds(Long.getLong("patience", 60)))
        .pollInterval(Duration.ofMillis(10))
        .pollInSameThread();
  }

  public Engine engine() {
    return session.engine();
  }

  public Health health() {
    return engine().health();
  }

  public String url(String path) {
    return "http://127.0.0.1:" + session.httpPort() + path;
  }

  public OscClient client() throws IOException {
    return new OscClient(session.oscAddress().getPort(), 0);
  }

  /** Returns when the piece has gone on by so much. */
  public void play(double seconds) {
    long end = engine().time() + Math.round(seconds * Piece.RATE);
    soon().until(() -> engine().time() >= end);
  }

  @Override
  public void close() throws IOException {
    session.close();
  }
}
