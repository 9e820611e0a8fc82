package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.api.ModuleType;
import cellophone.api.Place;
import cellophone.api.Shape;
import cellophone.api.Trigger;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PatchPrinter;
import cellophone.patch.PatchReader;
import cellophone.testing.LivePiece;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import cellophone.testing.Sound;
import cellophone.testing.SoundFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The store of recordings, as the engine uses it. */
class RecordingsTest {
  private static final String OUT = "\n  out: {type: output, in: it}";

  @TempDir Path folder;

  private Patch patch(String modules, ModuleType... extra) {
    return Piece.patch("audio: {channels: 1}\nmodules:\n  " + modules + OUT, folder, extra);
  }

  /** Seven minutes, with a tone for four seconds in the middle. */
  private void writeLongFile() throws IOException {
    SoundFiles.sparse(
        folder.resolve("long.wav"),
        20_000_000,
        9_900_000,
        10_100_000,
        SoundFiles.sine(440, Piece.RATE));
  }

  @ParameterizedTest
  @ValueSource(strings = {"grains, position: 0.5, position-scatter: 0.005", "sampler"})
  void theSoundGoesOnWhileTheDiskHangsAndWhatIsNotReadyIsLate(String type) throws Exception {
    writeLongFile();
    CountDownLatch hanging = new CountDownLatch(1);
    Semaphore disk = new Semaphore(0);
    Probe hang =
        new Probe(
            "hang",
            setup -> {
              setup.output("out", Shape.audio(1, setup.blockSize()), "");
              Runnable work =
                  setup.background(
                      () -> {
                        hanging.countDown();
                        disk.acquireUninterruptibly();
                      });
              Trigger now = setup.trigger("now", "");
              return tick -> {
                if (now.fired()) {
                  work.run();
                }
              };
            });
    String follows = type.equals("sampler") ? "/it/start" : "/it/position";
    try (Piece piece =
        new Piece(
            patch("h: {type: hang}\n  it: {files: long.wav, type: " + type + "}", hang),
            Engine.Options.live(1))) {
      try {
        piece.send("/it/gain", -96).send(follows, 0).send("/h/now").play(0.01);
        hanging.await();
        piece.play(0.3).send("/it/gain", 0).send(follows, 0.5f).send("/it/note", 60).play(0.7);
        assertThat(piece.sound().peak()).isZero();
        assertThat(piece.engine.health().late.get()).isPositive();
      } finally {
        disk.release();
      }
      LivePiece.soon().until(() -> piece.last(0, 0.02).level() > -20);
      assertThat(piece.engine.health().allFaults()).isEmpty();
    }
  }

  @Test
  void aLongFileThatVanishesIsReportedAndItsGrainsAreLeftOut() throws Exception {
    writeLongFile();
    try (Piece piece =
        new Piece(
            patch("it: {type: grains, files: long.wav, position: 0.5, position-scatter: 0.005}"),
            Engine.Options.offline(1))) {
      Files.move(folder.resolve("long.wav"), folder.resolve("away.wav"));
      assertThat(piece.last(0, 0.3).peak()).isZero();
      assertThat(piece.engine.health().problems())
          .singleElement()
          .asString()
          .contains("'it'", "long.wav can no longer be read");
      Files.move(folder.resolve("away.wav"), folder.resolve("long.wav"));
      assertThat(piece.last(0.3, 0.3).level()).isGreaterThan(-20);
      assertThat(piece.engine.health().problems()).isEmpty();
    }
  }

  @Test
  void aFileCountsOnceTowardMemoryHoweverManyModulesPlayIt() throws Exception {
    SoundFiles.sparse(folder.resolve("a.wav"), 2_000_000, 0, 1, i -> 0);
    Patch patch =
        patch(
            """
            it: {type: player, file: a.wav, copies: 20}
              cloud: {type: grains, files: a.wav, copies: 3}
              keys: {type: voices, count: 4, modules: {tape: {type: player, file: ./a.wav}}}""");
    assertThat(MemoryBudget.sizes(patch).values().stream().mapToLong(Long::longValue).sum())
        .isBetween(8_000_000L, 14_000_000L);
  }

  /** The pool is far smaller than what is played here, so its pages are evicted again and again. */
  @Test
  void aRenderIsTheSameWhateverIsInThePool() throws Exception {
    SoundFiles.sparse(folder.resolve("long.wav"), 24_000_000, 0, 4_000_000, SoundFiles::noise);
    Patch patch =
        patch(
            "it: {type: grains, files: long.wav, size: 4ms, density: 3000, pitch-scatter: 5, reverse-scatter: 0.5}");
    try (Piece one = new Piece(patch, Engine.Options.offline(1));
        Piece other = new Piece(patch, Engine.Options.offline(1))) {
      CompletableFuture<Sound> beside =
          CompletableFuture.supplyAsync(() -> other.play(1.5).sound());
      Sound sound = one.play(1.5).sound();
      assertThat(sound.level()).isGreaterThan(-30);
      assertThat(sound.firstDifference(beside.get())).isEqualTo(-1);
      assertThat(one.engine.health().late).hasValue(0);
    }
  }

  /** Printing gives every setting, so none may act by merely being given. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "sampler, files: f/",
        "sampler, files: [f/a.wav, f/b.wav], root: A3, channels: 3",
        "sampler, files: f/a.wav, loop-end: 0.1",
        "grains, files: f/, pick: 1, position: 0.2, x: 0"
      })
  void thePrintedFormPlaysTheSameWithoutAWarning(String settings) throws Exception {
    SoundFiles.tone(folder.resolve("f/a.wav"), 300, 0.5);
    SoundFiles.tone(folder.resolve("f/b.wav"), 700, 0.5);
    Patch patch = patch("it: {type: " + settings + "}");
    Patch again = Piece.patch(PatchPrinter.print(patch), folder);
    assertThat(again.module("it").warnings()).isEmpty();
    try (Piece one = new Piece(patch, Engine.Options.offline(1));
        Piece other = new Piece(again, Engine.Options.offline(1))) {
      Sound sound = one.send("/it/note", 65).send("/it/note", 70).play(0.3).sound();
      assertThat(sound.level()).isGreaterThan(-30);
      assertThat(
              other
                  .send("/it/note", 65)
                  .send("/it/note", 70)
                  .play(0.3)
                  .sound()
                  .firstDifference(sound))
          .isEqualTo(-1);
    }
  }

  @Test
  void grainsAreTheSameOnAMachineThatStartsLater() {
    Patch patch = patch("it: {type: grains, density: 41, density-scatter: 0.5, pitch-scatter: 3}");
    try (Piece first = new Piece(patch, Engine.Options.offline(1));
        Piece later = new Piece(patch, Engine.Options.offline(1).from(25_600))) {
      Sound joined = later.play(1).sound().cut(0.2, 1);
      assertThat(
              joined.errorAgainst(
                  first
                      .play(2)
                      .sound()
                      .cut(0.2 + 25_600.0 / Piece.RATE, 1 + 25_600.0 / Piece.RATE)))
          .isLessThan(-100);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{type: sampler, files: f/}",
        "{type: voices, modules: {s: {type: grains, files: f/, pick: 0}}}"
      })
  void aNewFileLeavesTheNotesThatSoundAsTheyAre(String module) throws Exception {
    SoundFiles.tone(folder.resolve("f/b.wav"), 300, 2);
    // A module stays only if its type comes from the same catalog.
    PatchReader reader = new PatchReader(Catalog.load());
    String yaml = "audio: {channels: 1}\nmodules:\n  it: " + module + OUT;
    Place place = Place.of("test.yaml", folder);
    Patch before = reader.read(yaml, place, List.of());
    SoundFiles.tone(folder.resolve("f/c.wav"), 700, 2);
    try (Piece plain = new Piece(before, Engine.Options.offline(1));
        Piece piece = new Piece(before, Engine.Options.offline(1))) {
      Sound undisturbed = plain.send("/it/note", 60).play(1).sound();
      piece.send("/it/note", 60).swap(reader.read(yaml, place, List.of()), 20_000).play(0.5);
      assertThat(undisturbed.cut(0.5, 1).level()).isGreaterThan(-30);
      assertThat(piece.sound().firstDifference(undisturbed)).isEqualTo(-1);
      if (module.contains("voices")) {
        piece.send("/it/s/pick", 1);
      }
      assertThat(piece.send("/it/note", 61).last(0.2, 0.3).share(hertz -> hertz > 600))
          .isGreaterThan(0.2);
    }
  }
}
