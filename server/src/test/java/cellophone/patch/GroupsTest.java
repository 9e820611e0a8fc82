package cellophone.patch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.api.Place;
import cellophone.api.Values;
import cellophone.control.AddressSpace;
import cellophone.control.Message;
import cellophone.engine.Engine;
import cellophone.engine.Snapshot;
import cellophone.engine.SnapshotParts;
import cellophone.export.ControlSurface;
import cellophone.testing.Cli;
import cellophone.testing.Piece;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GroupsTest {
  private static final String CHOIR =
      """
      groups:
        singer:
          takes: {pitch: 200Hz, wave: sine, bright: 0.5, octave: 0}
          modules:
            cells: {type: voter, width: 8, height: 8, rate: 50}
            tone:  {type: oscillator, waveform: wave, frequency: {from: pitch}}
            high:  {type: oscillator, waveform: sine, frequency: "= 3000 * 2 ^ octave", gain: -40dB}
            both:  {type: filter, in: [tone, high], cutoff: {from: bright, range: [8000, 16000]}}
      modules:
        choir: {type: singer, copies: 2, pitch: "= 200 * n"}
        out:   {type: output, copies: 2, in: choir#, channels: [n]}
      """;

  private static double pitch(Piece piece, int channel) {
    return strongest(piece, channel, 50, 2000);
  }

  /** In the last fifth of a second. */
  private static double strongest(Piece piece, int channel, double low, double high) {
    Sound sound = piece.sound(channel);
    return Math.rint(sound.cut(sound.seconds() - 0.2, sound.seconds()).strongest(low, high));
  }

  private static List<Double> pitches(Piece piece) {
    piece.settle().play(0.3);
    return List.of(pitch(piece, 0), pitch(piece, 1));
  }

  private static PatchSource source(String yaml, String... flags) {
    return new PatchSource(
        yaml,
        Place.of("test.yaml", Piece.ROOT),
        Stream.of(flags)
            .map(flag -> flag.split("=", 2))
            .map(parts -> new FlagOverride("--set", parts[0], parts[1]))
            .toList(),
        List.of());
  }

  private static Piece play(PatchSource source) throws BadPatch {
    return new Piece(new PatchReader(Catalog.load()).read(source, null), Engine.Options.offline(1));
  }

  @Test
  void aRandomPatchSoundsAsItDoesWrittenOutAndPrinted() {
    for (long seed = 0; seed < 20; seed++) {
      RandomGroups random = new RandomGroups(seed);
      String text = random.grouped.toString();
      try (Piece grouped = Piece.of(text);
          Piece printed = Piece.of(PatchPrinter.print(grouped.engine.patch()));
          Piece flat = Piece.of(random.flat.toString())) {
        Stream.of(grouped, printed).forEach(piece -> piece.at(4800, "/top/p/ramp", 333, 0.05));
        random.pitches.forEach(address -> flat.at(4800, address + "/ramp", 333, 0.05));
        Sound expected = flat.play(0.2).sound();
        assertThat(expected.level()).isGreaterThan(-70);
        assertThat(grouped.play(0.2).sound().firstDifference(expected)).as(text).isEqualTo(-1);
        assertThat(printed.play(0.2).sound().firstDifference(expected)).as(text).isEqualTo(-1);
      }
    }
  }

  @Test
  void anAddressReachesOneCopyOrAll() {
    try (Piece piece = Piece.of(CHOIR)) {
      assertThat(pitches(piece)).containsExactly(200.0, 400.0);
      assertThat(pitches(piece.send("/choir2/pitch", "A5"))).containsExactly(200.0, 880.0);
      assertThat(piece.ask("/choir2/tone/frequency")).isEqualTo(880f);
      assertThat(pitches(piece.send("/choir/pitch/ramp", 300, 0.05))).containsExactly(300.0, 300.0);
      assertThat(pitches(piece.send("/choir/*/frequency", 500).send("/choir1/tone/frequency", 450)))
          .containsExactly(450.0, 500.0);
      assertThat(piece.handle(0, Message.of("/choir/pitch")))
          .containsExactly(Message.of("/choir1/pitch", 300f), Message.of("/choir2/pitch", 300f));
      piece.send("/choir2/wave", "square").play(0.4);
      assertThat(strongest(piece, 1, 1000, 2000)).isEqualTo(1500);
      assertThat(piece.refuses("/choir/pich", 1)).contains("did you mean 'pitch'?");
      assertThat(piece.refuses("/choir1/tone/gian", 1)).contains("did you mean 'gain'?");
    }
  }

  @Test
  void scenesControlsAndFlagsReachCopies() throws BadPatch {
    String text =
        CHOIR
            + """
            scenes: {fifths: {/choir/pitch: "= 100 + 150 * n", /choir/octave: "= n - 1"}}
            controls: [{osc: /fader, to: /choir/pitch, range: [100, 900]}]
            """;
    try (Piece piece = play(source(text, "/choir2/pitch=700", "/choir/pitch== 110 * n"))) {
      assertThat(pitches(piece)).containsExactly(110.0, 700.0);
      assertThat(pitches(piece.send("/server/scene", "fifths"))).containsExactly(250.0, 400.0);
      assertThat(strongest(piece, 1, 2000, 9000)).isEqualTo(6000);
      assertThat(
              pitches(
                  piece
                      .send("/choir1/tone/frequency", 330)
                      .send("/server/store", "kept")
                      .send("/fader", 1f)))
          .containsExactly(900.0, 900.0);
      assertThat(pitches(piece.send("/server/scene", "kept"))).containsExactly(330.0, 400.0);
    }
    try (Piece piece =
        play(
            source(
                CHOIR, "/choir/tone/frequency=123", "/choir/copies=3", "/choir3/cells/width=5"))) {
      assertThat(pitches(piece)).containsExactly(123.0, 123.0);
      assertThat(piece.ask("/choir3/cells/width")).isEqualTo(5);
    }
    assertThatThrownBy(() -> play(source(CHOIR, "/choir2/tome/gain=0")))
        .hasMessageContaining("did you mean 'tone'?");
  }

  @Test
  void aParameterHoldsFromTheFirstSampleAndHasItsSettingsType() {
    String written =
        """
        modules:
          tone: {type: oscillator, waveform: sine, frequency: 200}
          high: {type: oscillator, waveform: sine, frequency: 3000, gain: -40dB}
          both: {type: filter, in: [tone, high], cutoff: 12000}
          out:  {type: output, in: both}
        """;
    assertThat(Piece.sound(CHOIR, 0.1).firstDifference(Piece.sound(written, 0.1))).isEqualTo(-1);
    ModulePlan use = Piece.patch(CHOIR).module("choir1");
    assertThat(use.parameters())
        .map(each -> (Parameter.Settable) each)
        .map(each -> each.name() + (each.isShape() ? " shape: " : ": ") + each.type().expects())
        .containsExactly(
            "pitch: a number from 0.01 to 96000 Hz",
            "wave: one of sine, triangle, saw, square, pulse",
            "bright: a number",
            "octave shape: a number");
  }

  @Test
  void aParameterThatFollowsCanBeTakenOverAndGivenBack() {
    String text =
        CHOIR.replace("\"= 200 * n\"", "{from: \"300 + 100 * door#\"}")
            + "  door: {type: sensor, copies: 2, rest: n}";
    try (Piece piece = Piece.of(text)) {
      assertThat(pitches(piece)).containsExactly(400.0, 500.0);
      assertThat(pitches(piece.send("/choir/pitch", 250).send("/choir2/pitch/follow")))
          .containsExactly(250.0, 500.0);
    }
  }

  @Test
  void eachCopyHasItsOwnRandomNumbersAndAShapeChangesInOneAlone() throws BadPatch {
    try (Piece piece = Piece.of(CHOIR);
        Piece untouched = Piece.of(CHOIR)) {
      List<Grid> first = piece.watch("choir1.cells", Grid.class);
      List<Grid> second = piece.watch("choir2.cells", Grid.class);
      List<Grid> expected = untouched.watch("choir1.cells", Grid.class);
      piece.play(0.1);
      assertThat(Piece.cells(first.get(0))).isNotEqualTo(Piece.cells(second.get(0)));
      piece.send("/choir2/cells/width", 12).send("/choir2/octave", 1).settle().play(0.3);
      assertThat(second.get(second.size() - 1).width()).isEqualTo(12);
      assertThat(strongest(piece, 1, 2000, 9000)).isEqualTo(6000);
      assertThat(piece.refuses("/choir/octave", 9)).contains("96000");

      // A new module joins at the pitch that was sent, and nothing else starts over.
      piece.send("/choir2/pitch", 520).play(0.1);
      piece
          .controller
          .reloader()
          .reload(
              source(
                  CHOIR
                      .replace("[tone, high]", "[more, high]")
                      .replace(
                          "      high: ",
                          "      more: {type: oscillator, waveform: sine, frequency: pitch}\n      high: ")));
      assertThat(pitches(piece)).containsExactly(200.0, 520.0);
      assertThat(second.get(second.size() - 1).width()).isEqualTo(12);
      assertThat(strongest(piece, 1, 2000, 9000)).isEqualTo(6000);
      untouched.playUntil(() -> expected.size() >= first.size());
      assertThat(Piece.cells(first.get(first.size() - 1)))
          .isEqualTo(Piece.cells(expected.get(first.size() - 1)));

      assertThatThrownBy(
              () ->
                  piece
                      .controller
                      .reloader()
                      .reload(source(CHOIR.replace("type: voter", "type: singer"))))
          .hasMessageContaining("loop of groups");
      assertThat(pitches(piece)).containsExactly(200.0, 520.0);
    }
  }

  @Test
  void aSnapshotRestoresWhatIsInsideGroups() throws Exception {
    try (Piece first = Piece.of(CHOIR)) {
      Snapshot snapshot = first.send("/choir2/pitch", 470).play(0.2).snapshot();
      assertThat(snapshot.parts().keySet())
          .map(SnapshotParts::moduleOf)
          .contains("choir2", "choir2/tone", "choir2/cells");
      try (Piece second =
          new Piece(first.engine.patch(), Engine.Options.offline(1).from(snapshot.time()))) {
        second.engine.resume(snapshot);
        assertThat(pitches(second)).containsExactly(200.0, 470.0);
        long later = Math.max(first.engine.time(), second.engine.time()) + 256 * 40;
        assertThat(second.snapshot(later).checksum()).isEqualTo(first.snapshot(later).checksum());
      }
    }
  }

  @Test
  void aListOfValuesIsJoinedEndToEnd() {
    String text =
        """
        groups:
          pick: {takes: {in: values}, modules: {third: {type: formula, of: ["in.2", "sum(in)"]}}}
        modules:
          door: {type: sensor, copies: 2, rest: ["= n / 10", "= n / 4"], timeout: 0}
          lone: {type: sensor, rest: 1, timeout: 0}
          all:  {type: range, in: [door, lone, door1]}
          part: {type: pick, in: door}
          most: {type: formula, of: ["max(door)", "sum(door.x)"]}
        """;
    try (Piece piece = Piece.of(text)) {
      List<Values> part = piece.watch("part", Values.class);
      List<Values> most = piece.watch("most", Values.class);
      assertThat(piece.newest("all")).containsExactly(0.1, 0.25, 0.2, 0.5, 1, 0.1, 0.25);
      assertThat(piece.send("/door2/set", 0.75, 0).newest("all"))
          .containsExactly(0.1, 0.25, 0.75, 0, 1, 0.1, 0.25);
      assertThat(part.get(part.size() - 1).array()).containsExactly(0.75, 1.1);
      assertThat(most.get(most.size() - 1).array()).containsExactly(0.75, 0.85);
    }
  }

  @Test
  void groupsHoldVoicesAndStandInThem() {
    String text =
        """
        groups:
          sine:
            takes: {pitch: 100Hz}
            modules: {tone: {type: oscillator, waveform: sine, frequency: {from: "pitch * n"}}}
          organ:
            takes: {in: notes, level: -18dB}
            modules:
              keys:
                type: voices
                in: in
                count: 2
                modules:
                  swell: {type: lfo}
                  pipe:  {type: sine, copies: 2, pitch: {from: note.frequency}}
                  all:   {type: mix, in: pipe, gain: level}
        modules:
          swell: {type: sensor, rest: -6}
          hall:  {type: organ, level: {from: swell}}
          out:   {type: output, in: hall}
        """;
    try (Piece piece = Piece.of(text);
        Piece printed = Piece.of(PatchPrinter.print(piece.engine.patch()))) {
      Sound chord = piece.send("/hall/note", 69, 127).play(0.4).sound();
      assertThat(printed.send("/hall/note", 69, 127).play(0.4).sound().firstDifference(chord))
          .isEqualTo(-1);
      assertThat(piece.ask("/hall/keys/all/gain")).isEqualTo(-6f);
      double both = chord.cut(0.2, 0.4).amplitude(880);
      assertThat(both)
          .isGreaterThan(0.02)
          .isCloseTo(chord.cut(0.2, 0.4).amplitude(440), within(1e-4));
      piece.send("/hall/keys/pipe/pitch", 300).send("/hall/level", -12).play(0.4);
      assertThat(piece.sound().cut(0.6, 0.8).amplitude(600))
          .isCloseTo(both / 2, within(both / 100));
    }
  }

  @Test
  void aGroupsRulesWatchAndAddressTheirOwnCopy() {
    Patch patch =
        Piece.patch(
            """
            groups:
              porch:
                takes: {in: values, edge: 0.5, pitch: 60}
                modules: {bell: {type: voices}}
                when:
                  - {from: in, above: edge, send: ["/bell/note {pitch + n}", /server/gain -3]}
                  - {from: in, below: 0, send: /bell/note 1, to: 9001}
            modules:
              door:  {type: sensor, copies: 2}
              porch: {type: porch, copies: 2, in: door#, edge: "= n / 4"}
            """);
    for (Patch each : List.of(patch, Piece.patch(PatchPrinter.print(patch)))) {
      List<WhenRule> rules = each.automation().rules();
      assertThat(rules.get(2).values().get(0).source().module()).isEqualTo("door2");
      assertThat(rules.get(2).firing().above()).isEqualTo(0.5);
      assertThat(rules.stream().flatMap(rule -> rule.messages().stream()).map(MessageSpec::address))
          .containsExactly(
              "/porch1/bell/note",
              "/server/gain",
              "/bell/note",
              "/porch2/bell/note",
              "/server/gain",
              "/bell/note");
    }
  }

  @Test
  void rulesInARenderReachCopiesAndGroups(@TempDir Path folder) throws Exception {
    String text =
        CHOIR.replace(
                "    modules:\n",
                "    when: {from: \"pitch * n\", above: 1000, send: \"/tone/frequency {pitch + 5}\"}\n    modules:\n")
            + """
              ramp: {type: lfo, waveform: saw, frequency: 1}
            when: [{from: ramp, above: 0.3, send: /choir/pitch 640}]
            """;
    Path sound = folder.resolve("p.wav");
    Cli.succeed(
        "render",
        Files.writeString(folder.resolve("p.yaml"), text),
        "--duration",
        0.9,
        "--out",
        sound);
    assertThat(Sound.read(sound, 0).cut(0, 0.25).strongest(50, 2000)).isCloseTo(200, within(0.5));
    assertThat(Sound.read(sound, 0).cut(0.6, 0.85).strongest(50, 2000)).isCloseTo(640, within(0.5));
    assertThat(Sound.read(sound, 1).cut(0.6, 0.85).strongest(50, 2000)).isCloseTo(645, within(0.5));
  }

  @Test
  void cuesReachOneCopyOrAllAndAreCaughtUpWith(@TempDir Path folder) throws Exception {
    String cues =
        "schedule: {zone: UTC, cues: [{at: 09:00, send: /choir2/pitch 880}, {at: 10:00:01, send: /choir/pitch 330}]}";
    Path patch = Files.writeString(folder.resolve("p.yaml"), CHOIR + cues);
    Path sound = folder.resolve("p.wav");
    Cli.succeed("render", patch, "--at", "2027-01-04T10:00", "--duration", 1.6, "--out", sound);
    assertThat(Sound.read(sound, 0).cut(0.5, 0.9).strongest(50, 2000)).isCloseTo(330, within(0.5));
    assertThat(Sound.read(sound, 1).cut(0.5, 0.9).strongest(50, 2000)).isCloseTo(880, within(0.5));
    assertThat(Sound.read(sound, 1).cut(1.2, 1.6).strongest(50, 2000)).isCloseTo(330, within(0.5));
  }

  @Test
  void aShapeCanDecideHowManyCopiesThereAreAndOfWhichType() throws BadPatch {
    String text =
        """
        groups:
          bank:
            takes: {size: 2, kind: oscillator}
            modules:
              tone: {type: kind, copies: size, waveform: sine, frequency: "= 200 * n"}
              all:  {type: mix, in: tone}
        modules:
          bank: {type: bank}
          out:  {type: output, in: bank}
        """;
    try (Piece piece = Piece.of(text)) {
      piece.send("/bank/size", 3).send("/bank/tone3/waveform", "sine").settle().play(0.4);
      assertThat(strongest(piece, 0, 500, 2000)).isEqualTo(600);
      assertThat(piece.refuses("/bank/kind", "lfo"))
          .contains("only the patch can name a module's type");
      Patch resumed = new PatchReader(Catalog.load()).read(piece.engine.patch().source(), null);
      assertThat(resumed.modules()).containsKey("bank/tone3");
    }
  }

  @Test
  void streamsExportsAndTheReferenceKnowGroups() {
    Patch patch = Piece.patch(CHOIR);
    AddressSpace addresses = new AddressSpace(patch);
    assertThat(addresses.streams())
        .map(AddressSpace.StreamAddress::address)
        .contains("/choir2/cells/grid", "/choir2/meter");
    assertThat(addresses.sharedParameters())
        .map(AddressSpace.ParameterAddress::address)
        .contains("/choir/pitch", "/choir/tone/gain");
    assertThat(ControlSurface.of(patch, null, 0).toString())
        .contains("address=/choir/pitch", "address=/choir2/pitch", "address=/choir2/tone/gain")
        .doesNotContain("address=/choir2/tone/frequency");
    assertThat(Cli.succeed("modules", "histogram-synth").out())
        .contains("fundamental", "default 110");
  }
}
