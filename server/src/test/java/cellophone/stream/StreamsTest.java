package cellophone.stream;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Grid;
import cellophone.api.Notes;
import cellophone.api.Values;
import cellophone.control.Controller;
import cellophone.patch.PortRef;
import cellophone.patch.StreamStyle;
import cellophone.patch.StreamStyle.Format;
import cellophone.patch.StreamStyle.Sync;
import cellophone.testing.Heap;
import cellophone.testing.Piece;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The stream thread is not started: each test drains by hand, and counts the stages' copies. */
class StreamsTest {
  private static final PortRef PORT = new PortRef("it", "out");

  private Piece piece;
  private Streams streams;
  private int copies;

  private static String patch(String module) {
    return "modules: {it: {%s}}".formatted(module);
  }

  private static String cells(int side, int rate) {
    return "type: hodgepodge, states: 200, width: %d, height: %d, rate: %d"
        .formatted(side, side, rate);
  }

  private static StreamStyle style(double fps, int size, Integer... crop) {
    return new StreamStyle(fps, size, 0, Sync.HOLD, Format.INTS, List.of(crop));
  }

  private void load(String module) {
    close();
    piece = Piece.of(patch(module));
    streams = new Streams(piece.engine);
    copies = 0;
    piece.beforeBlock = () -> copies += streams.drain();
  }

  @AfterEach
  void close() {
    if (piece != null) {
      piece.close();
    }
  }

  private Viewer open(Class<? extends Frame> kind, StreamStyle style) {
    return streams.open(PORT, kind, style, () -> {});
  }

  private void play(double seconds) {
    piece.play(seconds);
    copies += streams.drain();
  }

  private static <T> List<T> read(Viewer viewer, Function<Frame, T> view) {
    List<T> seen = new ArrayList<>();
    for (Frame frame = viewer.peek(); frame != null; frame = viewer.peek()) {
      seen.add(view.apply(frame));
      viewer.release();
    }
    return seen;
  }

  /** Plays, and reads as promptly as a healthy viewer does. */
  private <T> List<T> follow(Viewer viewer, double seconds, Function<Frame, T> view) {
    List<T> seen = new ArrayList<>();
    for (int i = 0; i < seconds * 25; i++) {
      play(0.04);
      seen.addAll(read(viewer, view));
    }
    return seen;
  }

  private static long generation(Frame frame) {
    return ((Grid) frame).generation();
  }

  private static int[][] cells(Frame frame) {
    return Piece.cells((Grid) frame);
  }

  @Test
  void aStageCopiesEachFrameOnceHoweverManyViewersAndStylesThereAre() {
    load(cells(32, 20));
    List<Grid> published = piece.watch("it", Grid.class);
    List<Viewer> viewers = new ArrayList<>();
    for (int i = 0; i < 64; i++) {
      StreamStyle style =
          new StreamStyle(
              i % 2 == 0 ? 30 : 1 + i,
              8 + i,
              0.01 * i,
              i % 2 == 0 ? Sync.HOLD : Sync.TIMETAG,
              i % 4 < 2 ? Format.INTS : Format.BLOB,
              i % 3 == 0 ? List.of() : List.of(i % 5, i % 7, 16, 16));
      viewers.add(open(Grid.class, style));
      viewers.add(open(Grid.class, style));
    }
    play(1);
    assertThat(copies).isEqualTo(published.size());
    assertThat(viewers).allMatch(viewer -> viewer.peek() != null);
  }

  @Test
  void aLargeGridIsSampledOnceForEachRegionAndNeverCopiedWhole() {
    load(cells(1100, 2));
    List<Grid> published = piece.watch("it", Grid.class);
    Viewer corner = open(Grid.class, style(30, 128, 1090, 1095, 10, 5));
    for (int i = 0; i < 20; i++) {
      open(Grid.class, new StreamStyle(30 + i, 100, 0.01 * i, Sync.HOLD, Format.BLOB, List.of()));
    }
    play(0.6);
    assertThat(copies).isEqualTo(2 * published.size());
    assertThat(cells(corner.peek())[4])
        .isEqualTo(Arrays.copyOfRange(cells(published.get(0))[1099], 1090, 1100));
    Streams.Request thumbnail =
        new Streams.Request(PORT, piece.engine.patch().shape(PORT), style(30, 100));
    assertThat(Streams.bytes(List.of(thumbnail), piece.engine.patch().audio()))
        .isLessThan(1100 * 1100 / 2);
  }

  @Test
  void metersCostTheAudioStageOneCopyOfEachBlockAndAreMeasuredElsewhere() {
    load("type: oscillator, waveform: sine, frequency: 1000, gain: -12");
    List<Viewer> meters =
        IntStream.range(0, 32).mapToObj(i -> open(Audio.class, style(30 + i % 4, 128))).toList();
    piece.beforeBlock = () -> {};
    piece.play(0.1);
    assertThat(meters).as("before the copies are drained").allMatch(meter -> meter.peek() == null);
    assertThat((long) streams.drain())
        .isEqualTo(piece.engine.time() / piece.engine.patch().audio().block());
    for (Viewer meter : meters) {
      double[] levels = ((Values) meter.peek()).array();
      int band = (int) (64 * Math.log(1000 / 40.0) / Math.log(24_000 / 40.0));
      assertThat(levels).hasSize(65);
      assertThat(levels[64]).as("peak").isCloseTo(-12, within(0.1));
      assertThat(levels[band]).isCloseTo(-12, within(1.5));
      assertThat(levels[band + 10]).isLessThan(-60);
    }
    assertThat(follow(meters.get(0), 2, Frame::time)).hasSizeBetween(60, 68).isSorted();
  }

  @Test
  void aViewerGetsTheSameFramesWhoeverElseComesStallsOrGoes() {
    load(cells(16, 200));
    List<Long> alone = follow(open(Grid.class, style(25, 128)), 2, StreamsTest::generation);

    load(cells(16, 200));
    Viewer viewer = open(Grid.class, style(25, 128));
    Viewer stalled = open(Grid.class, style(25, 128));
    List<Long> crowded = new ArrayList<>();
    for (int i = 0; i < 10; i++) {
      Viewer other = open(Grid.class, style(i % 2 == 0 ? 25 : 7 + 6 * i, 4 + i));
      crowded.addAll(follow(viewer, 0.2, StreamsTest::generation));
      stalled.peek();
      other.close();
    }
    assertThat(crowded).isEqualTo(alone).hasSizeGreaterThan(50);
    assertThat(viewer.takeLoss()).isFalse();
    assertThat(stalled.takeLoss()).isTrue();
    assertThat(read(stalled, StreamsTest::generation))
        .startsWith(0L)
        .endsWith(alone.get(alone.size() - 1))
        .hasSizeLessThan(20);
  }

  @Test
  void aNewViewerOfAStillGridGetsItsPictureAndTheOthersNoRepeat() {
    load(cells(16, 0));
    List<Grid> published = piece.watch("it", Grid.class);
    play(0.5);
    int[][] picture = cells(published.get(0));
    Viewer first = open(Grid.class, style(30, 128));
    assertThat(follow(first, 0.2, StreamsTest::cells)).containsExactly(picture);

    Viewer sameStyle = open(Grid.class, style(30, 128));
    assertThat(follow(sameStyle, 0.2, StreamsTest::cells)).containsExactly(picture);
    assertThat(copies).isEqualTo(1);

    Viewer otherCrop = open(Grid.class, style(30, 128, 0, 3, 16, 1));
    assertThat(follow(otherCrop, 0.2, StreamsTest::cells))
        .containsExactly(new int[][] {picture[3]});
    Viewer otherRate = open(Grid.class, style(5, 128));
    assertThat(follow(otherRate, 0.2, StreamsTest::cells)).containsExactly(picture);
    assertThat(first.peek()).isNull();
  }

  @Test
  void aFrameThatIsBeingReadSurvivesAnyNumberOfRebuilds() {
    load(cells(16, 50));
    Viewer slow = open(Grid.class, style(30, 128));
    Viewer prompt = open(Grid.class, style(30, 128));
    play(0.02);
    int[][] picture = cells(slow.peek());
    List<Integer> widths = new ArrayList<>();
    for (int side = 17; side <= 24; side++) {
      piece.send("/it/width", side);
      widths.addAll(follow(prompt, 0.4, frame -> ((Grid) frame).width()));
    }
    assertThat(widths).isSorted().contains(16, 17, 18, 19, 20, 21, 22, 23, 24);
    assertThat(cells(slow.peek())).isEqualTo(picture);
    assertThat(slow.shape().width()).isEqualTo(16);
    slow.release();
    assertThat(read(slow, frame -> ((Grid) frame).width())).endsWith(24);
  }

  @Test
  void aViewerWaitsWhileItsPortIsGoneOrOfAnotherKind() {
    load(cells(16, 20));
    Viewer viewer = open(Grid.class, style(30, 128));
    for (String other : List.of("modules: {that: {type: lfo}}", patch("type: lfo"))) {
      piece.swap(Piece.patch(other), Controller.NOW);
      assertThat(read(viewer, Frame::time)).isNotEmpty();
      assertThat(follow(viewer, 0.4, Frame::time)).isEmpty();
      piece.swap(Piece.patch(patch(cells(8, 20))), Controller.NOW);
      assertThat(viewer.peek()).isNotNull();
      assertThat(viewer.shape().width()).isEqualTo(8);
    }
  }

  @Test
  void aTapEndsWithItsLastViewer() {
    load(cells(16, 20));
    Viewer one = open(Grid.class, style(30, 128));
    Viewer other = open(Grid.class, style(30, 8));
    one.close();
    one.close();
    assertThat(follow(other, 0.2, Frame::time)).isNotEmpty();
    other.close();
    copies = 0;
    play(3);
    assertThat(copies).isZero();
    // A tap that nobody drains would have filled its ring by now.
    assertThat(piece.engine.health().dropped).hasValue(0);
    assertThat(other.peek()).isNull();
  }

  @Test
  void notesAreNeitherThinnedNorRepeatedAndALossIsReported(@TempDir Path folder)
      throws IOException {
    Path file =
        Files.write(
            folder.resolve("notes.jsonl"),
            IntStream.range(0, 1000)
                .mapToObj(
                    i ->
                        "{\"time\":%d,\"pitch\":60,\"velocity\":80,\"channel\":1,\"duration\":120}"
                            .formatted(240 * i))
                .toList());
    load("type: sequence, file: '%s'".formatted(file));
    List<Notes> published = piece.watch("it", Notes.class);
    Viewer viewer = open(Notes.class, style(1, 128));
    assertThat(follow(viewer, 1, Frame::time))
        .isEqualTo(published.stream().map(Frame::time).toList());
    assertThat(viewer.takeLoss()).isFalse();
    assertThat(open(Notes.class, style(1, 128)).peek()).isNull();

    piece.beforeBlock = () -> {};
    play(1);
    assertThat(viewer.takeLoss()).isTrue();
  }

  @Test
  void aBufferTooSmallForTheDelayGivesFewerFramesEvenlySpaced() {
    load(cells(1000, 10));
    Viewer viewer =
        open(Grid.class, new StreamStyle(30, 1000, 3.9, Sync.HOLD, Format.BLOB, List.of()));
    // Eight frames of 1 MB are kept, for a wait of about four seconds.
    assertThat(follow(viewer, 2, StreamsTest::generation)).containsExactly(0L, 3L, 8L, 13L, 18L);
  }

  @Test
  void theMemoryThatIsCountedIsWhatStalledViewersReallyHold() {
    load(cells(500, 30));
    play(0.1);
    long before = Heap.liveBytes();
    List<Viewer> viewers = new ArrayList<>();
    List<Streams.Request> requests = new ArrayList<>();
    for (int i = 0; i < 24; i++) {
      StreamStyle style = style(30, i % 2 == 0 ? 500 : 400);
      viewers.add(open(Grid.class, style));
      requests.add(new Streams.Request(PORT, piece.engine.patch().shape(PORT), style));
    }
    piece.beforeBlock = () -> {};
    for (int block = 0; block < 400; block++) {
      piece.engine.next();
      streams.drain();
      if (block % 8 == 0 && block / 8 < viewers.size()) {
        Viewer viewer = viewers.get(block / 8);
        while (viewer.peek() != null && viewer.nextTime() != Long.MAX_VALUE) {
          viewer.release();
        }
      }
    }
    long counted = Streams.bytes(requests, piece.engine.patch().audio());
    assertThat(Heap.liveBytes() - before).isBetween(counted * 8 / 10, counted * 105 / 100);
    assertThat(viewers).allMatch(viewer -> viewer.peek() != null);
  }
}
