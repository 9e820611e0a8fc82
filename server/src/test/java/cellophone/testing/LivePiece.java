package cellophone.testing;

import static org.awaitility.Awaitility.await;

import cellophone.api.ModuleType;
import cellophone.audio.SoundCard;
import cellophone.cli.Performance;
import cellophone.engine.Engine;
import cellophone.engine.Health;
import cellophone.engine.Pcm;
import cellophone.engine.TimeSource;
import cellophone.patch.Patch;
import java.io.IOException;
import java.time.Duration;
import org.awaitility.core.ConditionFactory;

/** A piece that plays live on a free loopback port. */
public final class LivePiece implements AutoCloseable {
  public final Performance performance;

  public LivePiece(String yaml, SoundCard card, TimeSource time, ModuleType... extra)
      throws IOException {
    this(Piece.patch(yaml.contains("osc:") ? yaml : "osc: {port: 0}\n" + yaml, extra), card, time);
  }

  public LivePiece(Patch patch) throws IOException {
    this(patch, null, TimeSource.SYSTEM);
  }

  public LivePiece(Patch patch, SoundCard card, TimeSource time) throws IOException {
    performance =
        new Performance(
            patch,
            new Performance.Options(
                Engine.Options.live(1), card, Long.MAX_VALUE / 2, null, Pcm.FLOAT_32, time));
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
    return performance.engine();
  }

  public Health health() {
    return engine().health();
  }

  public String url(String path) {
    return "http://127.0.0.1:" + performance.httpPort() + path;
  }

  public OscClient client() throws IOException {
    return new OscClient(performance.oscAddress().getPort(), 0);
  }

  /** Returns when the piece has gone on by so much. */
  public void play(double seconds) {
    long end = engine().time() + Math.round(seconds * Piece.RATE);
    soon().until(() -> engine().time() >= end);
  }

  @Override
  public void close() throws IOException {
    performance.close();
  }
}
