package cellophone.export;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import cellophone.api.Grid;
import cellophone.control.AddressForm;
import cellophone.control.AddressSpace;
import cellophone.patch.BadPatch;
import cellophone.support.TimeSource;
import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import cellophone.testing.Vectors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ClientsIT {
  private static final Path PD = Piece.ROOT.resolve("clients/pd");

  @TempDir Path folder;

  private Path export(String program, Path patch, String name, Object... more) {
    Cli.succeed(
        Stream.concat(
                Stream.of("export", program, patch, "--out", folder.resolve(name)), Stream.of(more))
            .toArray());
    return folder.resolve(name);
  }

  private static void assertAllAddressesExist(Set<String> addresses, Path patch) throws BadPatch {
    AddressSpace space = new AddressSpace(Configs.read(patch));
    assertThat(addresses)
        .allMatch(
            address ->
                space.has(AddressForm.of(address).strip(address))
                    || address.matches("/server/(subscribe|reply|ping|pong|error)"));
  }

  private Program pd(Path patch, Object... more) throws IOException {
    return Program.pd(
        folder, Stream.concat(Stream.of("-path", PD, "-open", patch), Stream.of(more)).toArray());
  }

  private static void assertNoErrors(Program pd) {
    assertThat(pd.err()).doesNotContainIgnoringCase("error", "couldn't", "failed", "no method");
  }

  private Path onPort(Path patch, LivePiece live) throws IOException {
    return Files.writeString(
        folder.resolve(patch.getFileName()),
        Files.readString(patch)
            .replace("127.0.0.1 9000", "127.0.0.1 " + live.session.oscAddress().getPort()));
  }

  @ParameterizedTest
  @MethodSource("cellophone.testing.Configs#all")
  void everyPieceExportsToAllThree(Path patch) throws Exception {
    Set<String> max =
        ExportValidator.ofMax(Vectors.JSON.readTree(export("max", patch, "a.maxpat").toFile()));
    Set<String> touch =
        ExportValidator.ofTouchOsc(ExportValidator.unpack(export("touchosc", patch, "a.tosc")));
    assertAllAddressesExist(max, patch);
    assertAllAddressesExist(touch, patch);
    assertThat(max).contains("/server/gain", "/server/panic");
    assertThat(touch).contains("/server/gain/norm", "/server/panic").hasSizeGreaterThan(15);
    try (OscClient server = new OscClient(0, 0);
        Program pd = pd(export("pd", patch, "a.pd", "--host", server.port()), "-send", "pd quit")) {
      pd.status();
      assertNoErrors(pd);
    }
  }

  @Test
  void theShippedFilesAreValid() throws Exception {
    try (Stream<Path> max = Files.list(Piece.ROOT.resolve("max-patches"));
        Stream<Path> pd = Files.list(PD);
        LivePiece live = LivePiece.of(Files.readString(Configs.FIRST))) {
      for (Path file : max.toList()) {
        assertAllAddressesExist(
            ExportValidator.ofMax(Vectors.JSON.readTree(file.toFile())), Configs.FIRST);
      }
      for (Path file : pd.filter(each -> each.toString().matches(".*(help|demo).pd")).toList()) {
        try (Program loaded = pd(onPort(file, live), "-send", "pd quit")) {
          loaded.status();
          assertNoErrors(loaded);
        }
      }
    }
    assertThat(ExportValidator.unpack(Piece.ROOT.resolve("clients/touchosc/hodgepodge.tosc")))
        .isEqualTo(ExportValidator.unpack(export("touchosc", Configs.FIRST, "a.tosc")));
  }

  @Test
  void theValidatorsRejectBrokenFiles() throws Exception {
    String max = Files.readString(export("max", Configs.FIRST, "a.maxpat"));
    for (String broken :
        List.of(
            max.replaceFirst("obj-3", "obj-2"),
            max.replaceFirst("(\"source\" : \\[ \"[^\"]*\"), 0", "$1, 7"),
            max.replaceFirst("route /", "route a /"))) {
      assertThatThrownBy(() -> ExportValidator.ofMax(Vectors.JSON.readTree(broken)))
          .isInstanceOf(AssertionError.class);
    }
    String touch = ExportValidator.unpack(export("touchosc", Configs.FIRST, "a.tosc"));
    for (String broken :
        List.of(
            touch.replaceFirst("GROUP", "PAGER"),
            touch.replaceFirst("<h>\\d+</h>", ""),
            touch.replaceFirst("<send>1</send>", ""),
            touch.replaceFirst("type='i'", "type='c'"))) {
      assertThatThrownBy(() -> ExportValidator.ofTouchOsc(broken))
          .isInstanceOf(AssertionError.class);
    }
    // With -Dsaved.files=FOLDER, the validators also run on files saved by Max and TouchOSC.
    try (Stream<Path> saved =
        Files.walk(Path.of(System.getProperty("saved.files", folder.toString())))) {
      for (Path file : saved.toList()) {
        if (file.toString().endsWith(".maxpat")) {
          ExportValidator.ofMax(Vectors.JSON.readTree(file.toFile()));
        } else if (file.toString().endsWith(".tosc")) {
          ExportValidator.ofTouchOsc(ExportValidator.unpack(file));
        }
      }
    }
  }

  @Test
  void pdDrivesTheServerThroughAnExportWithoutALoop() throws Exception {
    Path patch =
        Files.writeString(
            folder.resolve("tone.yaml"),
            """
        server: {mute: on}
        modules: {tone: {type: oscillator, waveform: saw}, out: {type: output, in: tone}}
        """);
    BlockingQueue<Float> played = new LinkedBlockingQueue<>();
    FakeCard card = new FakeCard(0);
    card.firstChannel = (sample, nanos) -> played.add(sample);
    try (LivePiece live = new LivePiece(Files.readString(patch), card, TimeSource.SYSTEM);
        OscClient client = live.client()) {
      Path surface = export("pd", patch, "a.pd", "--host", live.session.oscAddress().getPort());
      Path spy =
          Files.writeString(
              folder.resolve("spy.pd"),
              """
              #N canvas 0 0 99 99 10;
              #X obj 0 0 r /tone/gain;
              #X obj 0 0 r /tone/frequency;
              #X obj 0 0 print shown;
              #X connect 0 0 2 0;
              #X connect 1 0 2 0;
              """);
      // A fader, a menu, a toggle and a number box.
      String moves = "/tone/gain/norm 0.64; /tone/waveform 0; /server/mute 0; /tone/frequency 400";
      try (Program pd = pd(surface, "-open", spy, "-send", moves)) {
        LivePiece.soon()
            .untilAsserted(
                () -> {
                  float[] samples = new float[4800];
                  played.clear();
                  for (int i = 0; i < samples.length; i++) {
                    samples[i] = played.take();
                  }
                  Sound sound = new Sound(samples);
                  // The gain's fader runs from -96 to 12 dB by the square root of its position.
                  assertThat(20 * Math.log10(sound.amplitude(400))).isCloseTo(-9.6, within(0.1));
                  assertThat(sound.amplitude(800) + sound.amplitude(1200))
                      .as("a sine")
                      .isLessThan(1e-3);
                });
        client.send("/tone/gain/ramp", -20, 0.5f).send("/tone/frequency", "111/beat");
        LivePiece.soon().until(() -> pd.err().contains("shown: set -20\n"));
        LivePiece.soon().until(() -> pd.err().contains("shown: set 222\n"));
        assertNoErrors(pd);
        assertThat(live.health().refused).hasValue(0);
      }
    }
  }

  @Test
  void pdDrivesTheServerAndReadsItsCellsThroughTheDemo() throws Exception {
    String patch =
        Files.readString(Configs.FIRST).replace("rate: 24", "rate: 0").replace("fm: 8", "fm: 0");
    Path spy =
        Files.writeString(
            folder.resolve("spy.pd"),
            """
        #N canvas 0 0 99 99 10;
        #X obj 0 0 r demo-frame;
        #X msg 0 0 \\; demo-cells write cells.txt;
        #X obj 0 0 cellophone.param voice gain norm;
        #X obj 0 0 print gain;
        #X obj 0 0 cellophone.param tones fundamental;
        #X connect 0 0 1 0;
        #X connect 2 0 3 0;
        #X connect 4 0 3 0;
        """);
    try (LivePiece live = LivePiece.of(patch);
        OscClient client = live.client();
        Program pd =
            pd(spy, "-open", onPort(PD.resolve("demo.pd"), live), "-send", "demo-pitch 99")) {
      client.send("/server/subscribe", "/tones/partials");
      LivePiece.soon().until(() -> client.next("/tones/partials").get(1).equals(99f));
      client.send("/voice/gain", 12);
      LivePiece.soon().until(() -> pd.err().contains("gain: set 1\n"));
      client.send("/tones/fundamental", "111/beat");
      LivePiece.soon().until(() -> pd.err().contains("set 222\n"));
      List<String> cells =
          Stream.of(Piece.cells(Piece.frames(patch, "cells", Grid.class, 1).get(0)))
              .flatMapToInt(Arrays::stream)
              .mapToObj(Integer::toString)
              .toList();
      LivePiece.soon()
          .ignoreExceptions()
          .until(() -> Files.readAllLines(folder.resolve("cells.txt")).equals(cells));
      assertNoErrors(pd);
      assertThat(live.health().refused).hasValue(0);
    }
  }
}
