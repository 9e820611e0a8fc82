package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.testing.Configs;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each piece runs until its code is loaded and compiled: one stretch without allocation passes. */
class AllocationTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private static void assertStopsAllocating(Patch patch) {

    try (Engine engine = new Engine(patch, Engine.Options.offline(1))) {
      long bytes = -1;
      for (int round = 0; round < 100 && bytes != 0; round++) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        for (int block = 0; block < 1000; block++) {
          engine.next();
        }
        bytes = THREADS.getCurrentThreadAllocatedBytes() - before;
      }
      assertThat(bytes).isZero();
      assertThat(engine.health().faults()).isEmpty();
    }
  }

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#all")
  void noPieceAllocatesOnceWarm(Path file) throws BadPatch {
    assertStopsAllocating(Configs.read(file));
  }

  /**
   * These share a patch, since the JIT's profile of one vector kernel can make another allocate.
   */
  @Test
  void largeGridsAndManyPartialsDoNotAllocateOnceWarm() {
    assertStopsAllocating(
        Piece.patch(
            """
        modules:
          votes: {type: voter, width: 200, height: 200, states: 50, rate: 25}
          crowd: {type: voter, width: 1000, height: 1000, rate: 2}
          pairs: {type: histogram, in: crowd}
          small: {type: hodgepodge, width: 200, height: 200, states: 256, rate: 25}
          life: {type: life, width: 600, height: 500, rate: 25}
          wide: {type: life, rule: 'R5,C0,M1,S34..58,B34..45,NM', density: 0.5, rate: 5}
          skin: {type: reaction-diffusion, rate: 5}
          cells: {type: hodgepodge, width: 200, height: 200, states: 1000, rate: 25}
          bins: {type: histogram, in: cells}
          smooth: {type: envelope, in: bins}
          tones: {type: partials, in: smooth, fundamental: 20}
          voice: {type: additive, in: tones}
          out: {type: output, in: voice}
        """));
  }

  @Test
  void noFunctionOfAFormulaAllocatesInALoopOrInAVoice() {
    assertStopsAllocating(
        Piece.patch(
            """
            modules:
              a:    {type: lfo, frequency: 2}
              all:
                type: formula
                of:
                  - a^1.7 + sqrt(a) + exp(a) + log(a) + sin(99 * a) + cos(a) + 1 / round(a)
                  - hz(a) + pitch(a) + amp(a) + db(a) + mod(a, 0.3) + mean(all) / 9
              calm: {type: smooth, in: all, median: 5}
              tune: {type: scale, in: a}
              keys:
                type: voices
                in: tune
                modules:
                  tone: {type: oscillator, frequency: {from: note.frequency * 2^a, glide: off}}
              out:  {type: output, in: keys}
            """));
  }

  @Test
  void recordingsDoNotAllocateHoweverTheyArePlayed() {
    assertStopsAllocating(
        Piece.patch(
            """
            modules:
              life:  {type: life, rate: 0}
              tune:  {type: sweep, in: life, tick: 50ms}
              a:     {type: lfo, frequency: 2}
              kit:   {type: sampler, in: tune, root: C4, count: 3, loop: on, reverse: on, start: {from: a}}
              cloud: {type: grains, notes: tune, density: {from: 90 * a}, pitch-scatter: 30, size: 30ms}
              past:  {type: grains, in: kit, memory: 1s, order: loudness, weights: a}
              out:   {type: output, in: [kit, cloud, past]}
            """));
  }

  private static final String LIVE =
      """
      modules:
        cells: {type: hodgepodge, width: 24, height: 24, rate: 30}
        bins:  {type: histogram, in: cells}
        tones: {type: partials, in: bins, bins: 1..20}
        voice: {type: additive, in: tones}
        keys:  {type: voices}
        loud:  {type: level, in: keys}
        out:   {type: output, in: [voice, keys%s]}
      """;

  /** One of each kind of command for each stage, and a reload that adds or removes a synth. */
  private static void playRound(LivePiece live, OscClient client, Path file, int round)
      throws IOException {
    boolean adds = round % 2 == 0;
    Files.writeString(
        file,
        adds
            ? LIVE.formatted(", extra") + "  extra: {type: oscillator}\nspeakers: [[0, 0], [3, 4]]"
            : LIVE.formatted(""));
    client.send("/server/reload");
    LivePiece.soon()
        .until(
            () ->
                live.session.controller().addresses().patch().modules().containsKey("extra")
                    == adds);
    client
        .send(adds ? "/extra/frequency" : "/tones/fundamental", 300 + round)
        .send("/voice/gain/ramp", -12 - round % 2, 0.1f)
        .send("/keys/retrigger", round % 2)
        .send("/keys/note", 60, 100, 0.1f)
        .send("/server/tempo/ramp", 600 + round % 2 * 300, "1 beat")
        .send("/server/on", "beat", "/keys/release", "1/4 beat")
        .send("/keys/note", 64, 100, "1/2 beat")
        .send("/server/panic")
        .send("/cells/edges", adds ? "dead" : "wrap")
        .send("/cells/paint", 3, 3, 9, 4)
        .send("/cells/reset");
    LivePiece.soon()
        .until(
            () ->
                live.engine().patch().modules().containsKey("extra") == adds
                    && live.engine().isSettled());
    assertThat(client.drain()).noneMatch(each -> each.address().equals("/server/error"));
    for (String stream : List.of("/cells/show", "/voice/meter", "/loud/values")) {
      client.next(stream);
    }
  }

  @Test
  void theLiveAudioThreadDoesNotAllocateForCommandsViewersOrAReload(@TempDir Path folder)
      throws Exception {
    Path file = Files.writeString(folder.resolve("p.yaml"), LIVE.formatted(""));
    try (LivePiece live =
            LivePiece.ofFile(
                file,
                options -> {
                  options.journal = folder.resolve("journal");
                  options.record = folder.resolve("live.wav");
                  options.binaural = true;
                });
        OscClient client = live.client()) {
      for (String stream : List.of("/cells/grid", "/voice/meter", "/loud/values")) {
        client.send("/server/subscribe", stream);
      }
      long[] audioThreads =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().equals("cellophone-audio"))
              .mapToLong(Thread::getId)
              .toArray();
      assertThat(audioThreads).hasSize(1);
      long bytes = -1;
      for (int round = 0; round < 40 && bytes != 0; round += 2) {
        long before = THREADS.getThreadAllocatedBytes(audioThreads[0]);
        playRound(live, client, file, round);
        playRound(live, client, file, round + 1);
        bytes = THREADS.getThreadAllocatedBytes(audioThreads[0]) - before;
      }
      assertThat(bytes).isZero();
      // The thread is alive, and the measure would see a small array.
      long before = THREADS.getThreadAllocatedBytes(audioThreads[0]);
      CompletableFuture<byte[]> made = new CompletableFuture<>();
      live.health().supervisor().threads().stream()
          .filter(thread -> thread.name().equals("audio"))
          .forEach(thread -> thread.inject(() -> made.complete(new byte[64])));
      assertThat(made.get()).hasSize(64);
      assertThat(THREADS.getThreadAllocatedBytes(audioThreads[0])).isGreaterThan(before);
      assertThat(live.health().allFaults()).isEmpty();
    }
  }
}
