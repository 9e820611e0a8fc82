package cellophone.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.patch.ModulePlan;
import cellophone.patch.Parameter;
import cellophone.patch.Patch;
import cellophone.patch.PortRef;
import cellophone.testing.Configs;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SnapshotTest {
  /** Collects the time and a hash of each control-stage frame between two samples. */
  private static Map<PortRef, List<String>> record(Piece piece, long from, long to) {
    Map<PortRef, List<String>> frames = new HashMap<>();
    piece.engine.patch().modules().values().stream()
        .filter(module -> !module.isAudio())
        .forEach(
            module ->
                module
                    .outputs()
                    .forEach(
                        output -> {
                          PortRef source = new PortRef(module.key(), output.name());
                          frames.put(source, new ArrayList<>());
                          piece
                              .engine
                              .taps()
                              .attach(
                                  source,
                                  shape ->
                                      frame -> {
                                        if (frame.time() >= from && frame.time() < to) {
                                          ByteBuffer bytes =
                                              ByteBuffer.allocate(
                                                  (int) SnapshotCodec.size(frame) + 16);
                                          SnapshotCodec.putStamped(frame, bytes);
                                          frames
                                              .get(source)
                                              .add(frame.time() + ":" + bytes.flip().hashCode());
                                        }
                                      });
                        }));
    return frames;
  }

  /** A snapshot holds no sound, so what follows a level goes on from another value. */
  static Stream<Path> piecesWhoseControlIgnoresTheSound() throws Exception {
    List<Path> files = new ArrayList<>();
    for (Path file : Configs.all()) {
      Map<String, ModulePlan> modules = Configs.read(file).placement().modules();
      if (modules.values().stream()
          .filter(module -> !module.isAudio())
          .flatMap(ModulePlan::sources)
          .noneMatch(source -> modules.get(source.module()).isAudio())) {
        files.add(file);
      }
    }
    assertThat(files).hasSizeGreaterThan(Configs.all().size() * 3 / 4);
    return files.stream();
  }

  private static Piece resumed(Patch patch, Snapshot snapshot) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    snapshot.write(Channels.newChannel(bytes));
    Piece piece = new Piece(patch, Engine.Options.offline(1).from(snapshot.time()));
    piece.engine.resume(Snapshot.read(new ByteArrayInputStream(bytes.toByteArray())));
    return piece;
  }

  private static void assertResumesExactly(Piece first, Patch patch) throws Exception {
    Snapshot snapshot = first.snapshot();
    long end = snapshot.time() + Piece.RATE * 3 / 2;
    try (Piece second = resumed(patch, snapshot)) {
      var afterResume = record(second, first.engine.time(), end);
      var uninterrupted = record(first, first.engine.time(), end);
      first.play(1.6);
      second.play(1.6);
      assertThat(afterResume).isEqualTo(uninterrupted);
      long later = Math.max(first.engine.time(), second.engine.time()) + 256 * 40;
      assertThat(second.snapshot(later).checksum()).isEqualTo(first.snapshot(later).checksum());
    }
  }

  @ParameterizedTest
  @MethodSource("piecesWhoseControlIgnoresTheSound")
  void everyPieceTakesAnInjectedSnapshotWhilePlaying(Path file) throws Exception {
    Patch patch = Configs.read(file);
    long time = 256 * 200;
    try (Piece source = new Piece(patch, Engine.Options.offline(1));
        Piece diverged = new Piece(patch, Engine.Options.offline(1))) {
      diverged.play(0.2);
      diverged.controller.addresses().parameters().stream()
          .filter(target -> !target.module().isAudio())
          .forEach(
              target -> {
                if (target.parameter() instanceof Parameter.Numeric) {
                  diverged.send(target.address() + "/norm", 0.4);
                } else if (target.parameter() instanceof Parameter.Trigger) {
                  diverged.send(target.address());
                }
              });
      boolean hasControlStage = patch.modules().values().stream().anyMatch(each -> !each.isAudio());
      assertThat(diverged.snapshot(time / 2).checksum() != source.snapshot(time / 2).checksum())
          .isEqualTo(hasControlStage);
      new SnapshotInjection(diverged.engine, time).complete(source.snapshot(time), time);
      var wanted = record(source, source.engine.time(), 2 * time);
      var injected = record(diverged, source.engine.time(), 2 * time);
      assertThat(diverged.snapshot(2 * time).checksum())
          .isEqualTo(source.snapshot(2 * time).checksum());
      assertThat(injected).isEqualTo(wanted);
    }
  }

  @Test
  void anInjectedSnapshotEndsTheNotesThatWereSounding() throws Exception {
    String yaml =
        """
        modules:
          wave: {type: lfo, frequency: 0, phase: 0.1}
          tune: {type: scale, in: wave}
          keys: {type: voices, in: tune, release: 10ms}
          out:  {type: output, in: keys}
        """;
    try (Piece source = Piece.of(yaml);
        Piece diverged = Piece.of(yaml)) {
      new SnapshotInjection(diverged.engine, 256 * 100)
          .complete(source.send("/tune/running", 0).snapshot(256 * 100), 256 * 100);
      Sound sound = diverged.play(1).sound();
      assertThat(sound.cut(0.3, 0.5).level()).isGreaterThan(-40);
      assertThat(sound.cut(0.7, 1).peak()).isZero();
    }
  }

  @ParameterizedTest
  @MethodSource("piecesWhoseControlIgnoresTheSound")
  void everyPieceResumesAsIfNeverStopped(Path file) throws Exception {
    Patch patch = Configs.read(file);
    try (Piece first = new Piece(patch, Engine.Options.offline(1))) {
      assertResumesExactly(first.play(1.1), patch);
    }
  }

  @Test
  void aViewResumesWithItsMarksAndInTheMiddleOfAFade() throws Exception {
    Patch patch =
        Piece.patch(
            """
            modules:
              life: {type: life, width: 16, height: 9, rate: 3}
              tune: {type: sweep, in: life, tick: 110ms}
              wall: {type: view, in: life, marks: tune, colour-fade: 2s}
            """);
    try (Piece first = new Piece(patch, Engine.Options.offline(1))) {
      assertResumesExactly(first.play(0.3).send("/wall/colours", "ice").play(0.8), patch);
    }
  }

  @Property(tries = 25, seed = "6")
  void rampsFollowersAndPaintResumeFromAnyBlock(
      @ForAll @IntRange(max = 200) int blocks, @ForAll @IntRange(min = 1, max = 1000) int rate)
      throws Exception {
    Patch patch =
        Piece.patch(
            """
        modules:
          drift: {type: lorenz, rate: %d}
          cells: {type: voter, width: 9, height: 9, rate: {from: drift.x, range: [5, 900], smooth: 0.1}}
          life:  {type: life, width: 8, height: 8, rate: 0}
          tune:  {type: camus, life: life, tick: 3ms, order: random}
          signs: {type: activity, in: cells}
          wave:  {type: lfo, frequency: {from: signs.entropy}, rate: 700}
        """
                .formatted(rate));
    try (Piece first = new Piece(patch, Engine.Options.offline(1))) {
      first
          .send("/drift/rho/ramp", 40, 2)
          .send("/wave/waveform", "drift")
          .send("/life/paint", 3, 3, 1, 2)
          .send("/tune/roots", 50, 55);
      assertResumesExactly(first.playUntil(() -> first.engine.time() >= 256L * blocks), patch);
    }
  }

  @Property(tries = 8, seed = "16")
  void formulasTheirLoopsAndJumpsResumeFromAnyBlock(
      @ForAll @IntRange(max = 200) int blocks, @ForAll @IntRange(min = 1, max = 1000) int rate)
      throws Exception {
    Patch patch =
        Piece.patch(
            """
            modules:
              one:   {type: formula, of: [0.9 * calm + drift.x, 1 / round(wave)]}
              calm:  {type: smooth, in: one, median: 3, hold: 30ms, rate: 50}
              count: {type: formula, of: count + max(drift)}
              wave:  {type: lfo, frequency: {from: 3 + sin(count) * wave, glide: off}}
              other: {type: lfo, frequency: {from: 9 * drift.y, glide: off}, phase: {from: door / 2}}
              drift: {type: lorenz, rate: %d}
              door:  {type: sensor, timeout: 1s}
            """
                .formatted(rate));
    try (Piece first = new Piece(patch, Engine.Options.offline(1))) {
      first.send("/door/set", 0.7);
      assertResumesExactly(first.playUntil(() -> first.engine.time() >= 256L * blocks), patch);
    }
  }

  @Test
  void anEditedPatchResumesWhatStillFitsAndItsOwnValuesWin() throws Exception {
    String yaml =
        """
        modules:
          kept:   {type: cyclic, rate: 20}
          grown:  {type: cyclic, rate: 20, width: 40}
          tone:   {type: oscillator, frequency: 200, gain: -6dB}
          out:    {type: output, in: tone}
        """;
    try (Piece first = Piece.of(yaml)) {
      first
          .send("/tone/frequency", 330)
          .send("/tone/gain", -20)
          .send("/tone/waveform", "sine")
          .send("/kept/edges", "dead")
          .play(1);
      Patch edited =
          Piece.patch(
              yaml.replace("-6dB", "-9dB")
                  .replace("40", "50")
                  .replace(
                      "kept:   {", "bins: {type: histogram, in: kept}\n  kept: {density: 0.4, "));
      try (Piece second = resumed(edited, first.snapshot())) {
        List<Grid> kept = second.watch("kept", Grid.class);
        List<Grid> grown = second.watch("grown", Grid.class);
        List<Values> bins = second.watch("bins", Values.class);
        assertThat(second.play(0.5).sound().strongest(100, 1000)).isCloseTo(330, within(0.5));
        assertThat(Stream.of("/tone/gain", "/tone/waveform", "/kept/edges").map(second::ask))
            .containsExactly(-9f, "sine", "dead");
        assertThat(kept.get(0).generation()).isGreaterThan(20);
        assertThat(grown.get(0).generation()).isZero();
        assertThat(bins).as("the new module gets the grid as it stands").hasSize(kept.size() + 1);
      }
    }
  }

  @Test
  void aFrameThatEndsAllNotesIsStoredWithASpanOfMinusOne() {
    Notes notes = Shape.notes().newFrame();
    notes.markEndsAll();
    ByteBuffer stored = ByteBuffer.allocate(64);
    SnapshotCodec.putStamped(notes, stored);
    assertThat(stored.getInt(Long.BYTES)).isEqualTo(-1);
    Notes restored = Shape.notes().newFrame();
    SnapshotCodec.getStamped(stored.flip(), restored);
    assertThat(restored.endsAll()).isTrue();
  }

  @Test
  void takingASnapshotDoesNotChangeTheSound() throws Exception {
    String yaml = Files.readString(Configs.FIRST);
    try (Piece piece = Piece.of(yaml)) {
      for (int i = 0; i < 5; i++) {
        assertThat(piece.play(0.1).snapshot().bytes()).isPositive();
      }
      assertThat(piece.sound().firstDifference(Piece.sound(yaml, 2))).isEqualTo(-1);
    }
  }
}
