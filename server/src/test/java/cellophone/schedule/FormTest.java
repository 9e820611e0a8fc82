package cellophone.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Values;
import cellophone.control.Message;
import cellophone.control.OscSender;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.patch.Patch;
import cellophone.patch.TempoModule;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A form that plays offline. Each section sets a sensor, whose frames show when it has landed. */
class FormTest {
  private static final String MODULES = "modules: {mark: {type: sensor, timeout: 0}}\n";
  private static final Instant NOON = Instant.parse("2027-03-02T12:00:00Z");

  @TempDir Path folder;

  private Piece piece;
  private List<Values> marks;

  /** The sections are called a, b and so on, and set the sensor to 1, 2 and so on. */
  private static String patch(String... sections) {
    StringBuilder yaml = new StringBuilder(MODULES + "form:\n");
    for (int i = 0; i < sections.length; i++) {
      yaml.append("  %c: {send: /mark/set %d, %s}\n".formatted('a' + i, i + 1, sections[i]));
    }
    return yaml.toString();
  }

  private Piece begin(String yaml) {
    return begin(yaml, null, null);
  }

  private Piece begin(String yaml, Instant date, Snapshot saved) {
    end();
    Patch patch = Piece.patch(yaml);
    piece = new Piece(patch, Engine.Options.offline(1).from(saved == null ? 0 : saved.time()));
    if (saved != null) {
      piece.engine.resume(saved);
    }
    marks = piece.watch("mark", Values.class);
    piece.automate(
        () -> date == null ? null : patch.audio().after(date, piece.engine.time()),
        saved == null ? null : NOON,
        OscSender.NONE);
    return piece;
  }

  @AfterEach
  void end() {
    if (piece != null) {
      piece.close();
    }
  }

  private static String entry(double mark, long sample) {
    return "%c@%s".formatted('a' + (int) mark - 1, sample / 48_000.0);
  }

  /** Each section that has begun after the first, and its second. */
  private List<String> entries() {
    return entries(marks, 2, Long.MAX_VALUE);
  }

  private static List<String> entries(List<Values> frames, long from, long to) {
    return frames.stream()
        .filter(frame -> frame.time() >= from && frame.time() < to)
        .map(frame -> entry(frame.get(0), frame.time()))
        .toList();
  }

  private void reload(String yaml) throws Exception {
    piece.controller.reloader().reload(Piece.patch(yaml).source());
    piece.settle();
  }

  @Test
  void sectionsFollowInOrderEachOnItsSample() {
    begin(patch("lasts: 0.5s", "lasts: 0.25s", "lasts: 1001ms")).play(2.4);
    assertThat(entries()).containsExactly("b@0.5", "c@0.75", "a@1.751", "b@2.251");
    assertThat(piece.engine.health().late).hasValue(0);
  }

  @Test
  void oneInBarsStartsOnABarAndOneInBeatsOnABeat() {
    begin(patch("lasts: 0.3s", "lasts: 1 bar", "lasts: 0.6s", "lasts: 2 beats")).play(8.2);
    assertThat(entries()).containsExactly("b@2.0", "c@4.0", "d@5.0", "a@6.0", "b@8.0");
  }

  @Test
  void itPlaysWhatAWalkWithoutAnEngineFinds() {
    Patch patch =
        begin(
                "tempo: 397\n"
                    + patch(
                        "lasts: 0.2..0.4, next: {b: 2, c: 1}",
                        "lasts: 1..2 bars, next: [a, b, c]",
                        "lasts: 1..3 beats, next: [a, b, d]",
                        "lasts: 10ms..30ms, next: [a, d]"))
            .play(60)
            .engine
            .patch();
    List<String> walked = new ArrayList<>();
    for (Itinerary.Event event : sections(patch, 70)) {
      int mark = patch.automation().form().names().indexOf(event.what()) + 1;
      walked.add(entry(mark, Math.round(second(event.at()) * 48_000)));
    }
    assertThat(entries()).hasSizeGreaterThan(80).isEqualTo(walked.subList(1, 1 + entries().size()));
  }

  private static List<Itinerary.Event> sections(Patch patch, int seconds) {
    List<Itinerary.Event> events = new ArrayList<>();
    new Itinerary(patch, NOON, SensorScript.NONE, events::add).advanceTo(NOON.plusSeconds(seconds));
    return events.stream().filter(event -> event.kind() == Itinerary.Kind.SECTION).toList();
  }

  private static double second(Instant instant) {
    return Duration.between(NOON, instant).toNanos() / 1e9;
  }

  @Test
  void barsFollowARampOfTheTempo() {
    begin(patch("lasts: 1 bar", "lasts: 2 bars"));
    List<Long> bars = new ArrayList<>();
    piece
        .engine
        .taps()
        .attach(
            TempoModule.BEAT,
            shape ->
                frame -> {
                  if (((Values) frame).get(1) == 1) {
                    bars.add(frame.time());
                  }
                });
    piece.send("/server/tempo/ramp", 400, 8).play(9);
    assertThat(entries())
        .startsWith(
            entry(2, bars.get(1)),
            entry(1, bars.get(3)),
            entry(2, bars.get(4)),
            entry(1, bars.get(6)));
  }

  @Test
  void aSectionKeepsItsBarsWhenTheBeatStopsOrJumps() {
    begin(patch("lasts: 4 bars", "lasts: 1 bar"))
        .at(96_000, "/server/playing", 0)
        .at(240_000, "/server/playing", 1)
        .at(336_000, "/server/position", 400)
        .play(4);
    assertThat(piece.ask("/server/remaining")).isEqualTo(6f);
    piece.play(8);
    assertThat(entries()).containsExactly("b@11.0");
  }

  @Test
  void aJumpGoesThereAndWaitsForItsBar() {
    begin(patch("lasts: forever", "lasts: 1s, next: a", "lasts: 1 bar")).play(0.2);
    assertThat(piece.ask("/server/remaining")).isEqualTo(-1f);
    piece.send("/server/section", "C").play(1);
    assertThat(piece.controller.status())
        .containsEntry("section", "a")
        .containsEntry("remaining", 0.8)
        .containsEntry("sections", List.of("a", "b", "c"));
    assertThat(piece.play(1).ask("/server/section")).isEqualTo("c");
    piece.send("/server/section", 1).play(0.5).send("/server/section/norm", 0.5f).play(2);
    assertThat(entries())
        .map(each -> each.substring(0, 5))
        .containsExactly("c@2.0", "b@2.4", "b@2.9", "a@3.9");
  }

  @Test
  void aJumpOnTheBarBeginsItsSectionOnThatBar() {
    String sections = patch("lasts: forever", "lasts: 1h", "lasts: 1 bar, next: a");
    begin(sections).play(0.2).send("/server/on", "bar", "/server/section", "b").play(2);
    piece.send("/server/on", "beat", "/server/section", "a").play(1);
    piece.send("/server/on", "bar", "/server/section", "c").play(1);
    assertThat(entries()).containsExactly("b@2.0", "a@2.5", "c@4.0");
    begin(sections + "when: {every: 3 bars, send: /server/section c}").play(13);
    assertThat(entries()).endsWith("c@6.0", "a@8.0", "c@12.0");
    begin(
        sections + "when: {from: mark, above: 0.5, below: 1.5, on: bar, send: /server/section b}");
    piece.play(3);
    assertThat(entries()).containsExactly("b@2.0");
    assertThat(piece.engine.health().late).hasValue(0);
  }

  @Test
  void whatRemainsCanBeSet() {
    begin(patch("lasts: 1h", "lasts: 1s", "lasts: 1h")).at(24_000, "/server/remaining", 1).play(2);
    piece
        .send("/server/remaining", -2.5f)
        .play(2)
        .at(240_000, "/server/remaining", "2 beats")
        .play(3);
    assertThat(entries()).containsExactly("b@1.5", "c@6.0");
    piece.handle(384_000, Message.of("/server/section", "a"), Message.of("/server/remaining", 30));
    assertThat(piece.play(2).ask("/server/remaining")).isEqualTo(29f);
    assertThat(piece.send("/server/remaining", 0).play(0.3).ask("/server/section")).isEqualTo("b");
  }

  @Test
  void aWrongMessageIsRefusedAndAStoredSceneLeavesTheFormAlone() {
    begin(patch("lasts: 0.5s", "lasts: 1h")).play(0.1).send("/server/store", "mine");
    assertThat(piece.refuses("/server/section", "z"))
        .isEqualTo("there is no section 'z'; choose from a, b");
    assertThat(piece.refuses("/server/remaining", "soon")).contains("expected");
    assertThat(piece.refuses("/server/remaining/ramp", 1, 1)).contains("neither ramp nor follow");
    piece.play(1).send("/server/scene", "mine").play(1);
    assertThat(piece.ask("/server/section")).isEqualTo("b");
    assertThat(begin(MODULES).refuses("/server/section", "a")).contains("has no 'form'");
  }

  @Test
  void aRuleAndASectionCanJump() {
    begin(
            """
            modules: {mark: {type: sensor, timeout: 0}}
            when: {from: mark, above: 0.5, below: 1.5, for: 0.5s, send: /server/section c}
            form:
              a: {lasts: forever, send: /mark/set 1}
              b: {lasts: forever, send: /mark/set 2}
              c: {lasts: forever, send: [/mark/set 3, /server/section b]}
            """)
        .play(2);
    assertThat(entries()).map(each -> each.charAt(0)).containsExactly('c', 'b');
  }

  @Test
  void itRestsWhileTheGalleryIsClosed() {
    String hours =
        "schedule: {zone: UTC, fade: 0, open: '12:00:02-12:00:03, 12:00:06-12:00:09, 12:00:13-13:00'}\n";
    begin(hours + patch("lasts: 2.5s", "lasts: 2 bars"), NOON, null).play(1.5);
    assertThat(piece.controller.status()).containsEntry("remaining", 2.5);
    assertThat(piece.play(4).controller.status()).containsEntry("remaining", 1.5);
    piece.play(11);
    // A sensor repeats its value at each opening, on no whole second.
    assertThat(entries())
        .filteredOn(each -> each.endsWith(".0"))
        .containsExactly("b@8.0", "a@16.0");
  }

  @Test
  void aJumpWhileClosedHasItsWholeLengthAfterOpening() {
    String hours = "schedule: {zone: UTC, fade: 0, open: 12:00:03-13:00}\n";
    begin(hours + patch("lasts: 1h", "lasts: 1s"), NOON, null)
        .send("/server/section", "b")
        .play(2.5);
    assertThat(piece.controller.status())
        .containsEntry("section", "b")
        .containsEntry("remaining", 1.0);
    piece.play(2);
    assertThat(marks.get(marks.size() - 1).time() / 48_000.0).isCloseTo(4.07, within(0.02));
  }

  @Test
  void aReloadKeepsThePlaceAndCountsWhatHasBeenPlayed() throws Exception {
    begin(patch("lasts: 0.5s", "lasts: 1h", "lasts: 1h")).play(1);
    reload(patch("lasts: 1h", "lasts: 2s, next: d", "lasts: 1h", "lasts: 1h"));
    piece.play(2);
    // Of four bars, a half is over.
    reload(patch("lasts: 1h", "lasts: 2s, next: d", "lasts: 1h", "lasts: 2 bars"));
    piece.play(3.5);
    assertThat(entries()).containsExactly("b@0.5", "d@2.5", "a@6.0");
    reload(patch("lasts: 10ms", "lasts: 1h"));
    assertThat(piece.play(0.2).ask("/server/section")).isEqualTo("b");
  }

  @Test
  void aReloadCanRenameRemoveAndAddSections() throws Exception {
    String yaml = patch("lasts: 0.1s", "lasts: 1h");
    begin(MODULES).play(0.1);
    reload(yaml);
    assertThat(piece.play(0.5).ask("/server/section")).isEqualTo("b");
    reload(yaml.replace("b:", "other:"));
    assertThat(piece.play(0.2).ask("/server/section")).isEqualTo("other");
    reload(patch("lasts: 1h"));
    assertThat(piece.play(0.2).ask("/server/section")).isEqualTo("a");
    reload(MODULES);
    assertThat(piece.controller.status()).containsEntry("section", "");
    assertThat(entries()).map(each -> each.charAt(0)).containsExactly('a', 'b', 'b', 'a');
  }

  @Test
  void itResumesFromAnyBlockAsIfNeverStoppedAndAlsoAfterAnEdit() throws Exception {
    String yaml = patch("lasts: 0.2..0.5, next: [a, b]", "lasts: 1..2 beats, next: [a, b]");
    begin(yaml).play(8);
    List<Values> whole = marks;
    for (long at = 20_480; at < 100_000; at += 7_680) {
      Snapshot saved = begin(yaml).snapshot(at);
      begin(yaml + "  c: {lasts: 1}\n", null, saved).play(5);
      // What was fired before the snapshot is kept by the state, which this has not.
      long from = at + 9_600;
      assertThat(entries(marks, from, from + 192_000))
          .hasSizeGreaterThan(3)
          .isEqualTo(entries(whole, from, from + 192_000));
    }
  }

  @Test
  void aRefusedMessageIsAProblemAndTheFormGoesOn() {
    begin(MODULES + "form: {a: {lasts: 1, send: /server/gain loud}, b: {lasts: 1h}}").play(0.1);
    assertThat(piece.engine.health().problems())
        .singleElement()
        .asString()
        .contains("/server/gain");
    assertThat(piece.play(1.1).ask("/server/section")).isEqualTo("b");
  }

  private Sound render(String yaml, Object... flags) throws Exception {
    Path out = folder.resolve("out.wav");
    Cli.succeed(
        Stream.concat(
                Stream.of("render", Files.writeString(folder.resolve("p.yaml"), yaml)),
                Stream.concat(
                    Stream.of("--duration", 0.5, "--out", out, "--bits", 32), Stream.of(flags)))
            .toArray());
    return Sound.read(out, 0);
  }

  @Test
  void theSectionThatItStartsInSoundsAsIfThePatchHadItsValues() throws Exception {
    String modules =
        """
        modules:
          cells: {type: voter, width: %s, rate: %s}
          bins:  {type: histogram, in: cells}
          tones: {type: partials, in: bins, fundamental: %s}
          hum:   {type: additive, in: tones, gain: %s}
          out:   {type: output, in: hum}
        """;
    String yaml =
        modules.formatted(10, 5, 100, 0)
            + """
            scenes:
              a: {/cells/rate: 50, /tones/fundamental: 220, /hum/gain: -20}
              b: {/cells/width: 30, /tones/fundamental: {from: bins, range: [200, 900]}}
            form: {a: {lasts: 1h, over: 40s}, b: {lasts: 4 bars, over: 40s}}
            """;
    assertThat(render(yaml).firstDifference(render(modules.formatted(10, 50, 220, -20))))
        .isEqualTo(-1);
    Sound plain = render(modules.formatted(30, 5, "{from: bins, range: [200, 900]}", 0));
    assertThat(plain.level()).isGreaterThan(-40);
    assertThat(render(yaml, "--section", "B").firstDifference(plain)).isEqualTo(-1);
  }

  @Test
  void aWrongSectionInAFlagIsNamed() throws IOException {
    Path file = Files.writeString(folder.resolve("p.yaml"), MODULES + "form: {thick: {lasts: 1}}");
    for (String command : List.of("render", "run")) {
      Cli result = Cli.run(command, file, "--duration", 1, "--section", "thik");
      assertThat(result.status()).isEqualTo(2);
      assertThat(result.err()).contains("--section thik", "did you mean 'thick'?");
    }
  }
}
