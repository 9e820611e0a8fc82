package cellophone.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.Cli;
import cellophone.testing.Configs;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Other processors, Javas and locales, and files as other programs save them. */
class OtherMachinesIT {
  private static final String KERNELS =
      """
      modules:
        cells: {type: hodgepodge, width: 151, height: 130, states: 200, rate: 25}
        wide:  {type: hodgepodge, width: 150, height: 130, rate: 25}
        many:  {type: histogram, in: wide}
        votes: {type: voter, width: 150, height: 130, rate: 25}
        life:  {type: life, width: 600, height: 500, rate: 25}
        skin:  {type: reaction-diffusion, width: 70, height: 50, states: 4096, steps: 20}
        depth: {type: histogram, in: skin}
        drift: {type: lorenz}
        bins:  {type: histogram, in: cells}
        lift:  {type: range, in: bins, output: [0.01, 1]}
        still: {type: partials, in: lift, fundamental: 30}
        count: {type: histogram, in: votes}
        moved: {type: partials, in: count, fundamental: {from: drift.x, range: [100, 200]}}
        one:   {type: additive, in: still}
        two:   {type: additive, in: moved}
        signs: {type: activity, in: life}
        both:  {type: alloy, a: one, b: two, mask: life}
        out:   {type: output, in: both}
      """;

  @TempDir Path folder;

  private record Render(List<String> frames, Sound sound, String log) {}

  private Render render(Map<String, String> environment) throws Exception {
    Files.writeString(folder.resolve("p.yaml"), KERNELS);
    List<String> dumped = List.of("bins", "many", "count", "moved", "signs", "depth");
    List<Object> command =
        new ArrayList<>(
            List.of(
                Program.CELLOPHONE,
                "render",
                "p.yaml",
                "--duration",
                0.5,
                "--out",
                "a.wav",
                "--bits",
                32));
    dumped.forEach(name -> command.add("--dump=" + name + "=" + name + ".jsonl"));
    try (Program render = new Program(folder, environment, command.toArray())) {
      assertThat(render.status()).as(render.err()).isZero();
      List<String> frames = new ArrayList<>();
      for (String name : dumped) {
        frames.addAll(Files.readAllLines(folder.resolve(name + ".jsonl")));
      }
      return new Render(frames, Sound.read(folder.resolve("a.wav"), 0), render.err());
    }
  }

  @Test
  void everyProcessorAndEveryJavaHereGivesTheSameCellsAndSound() throws Exception {
    Render usual = render(Map.of());
    assertThat(usual.sound.level()).isGreaterThan(-50);
    Map<Map<String, String>, String> others = new LinkedHashMap<>();
    boolean x86 = System.getProperty("os.arch").matches("amd64|x86_64");
    others.put(
        Map.of("CELLOPHONE_OPTS", x86 ? "-XX:UseAVX=0" : "-Dcellophone.simd=off"),
        "no vector instructions");
    others.put(Map.of("CELLOPHONE_OPTS", "-XX:-UseFMA"), "slower");
    others.put(Map.of("CELLOPHONE_OPTS", "-XX:MaxVectorSize=16"), "Rendered");
    Path own = Path.of(System.getProperty("java.home")).toRealPath();
    try (Stream<Path> beside = Files.list(own.getParent())) {
      for (Path home :
          beside.filter(each -> Files.isRegularFile(each.resolve("release"))).toList()) {
        if (!home.toRealPath().equals(own)
            && Files.readString(home.resolve("release"))
                .matches("(?s).*JAVA_VERSION=\"(1[7-9]|[2-9]\\d).*")) {
          others.put(Map.of("JAVA_HOME", home.toString()), "Rendered");
        }
      }
    }
    for (var other : others.entrySet()) {
      Render render = render(other.getKey());
      assertThat(render.frames.equals(usual.frames))
          .as("the frames with %s", other.getKey())
          .isTrue();
      assertThat(render.sound.errorAgainst(usual.sound)).as("%s", other.getKey()).isLessThan(-90);
      assertThat(render.log).containsOnlyOnce(other.getValue()).doesNotContain("WARNING");
    }
  }

  /** One piece with a file of each kind. */
  private byte[] piece(
      String name,
      UnaryOperator<String> fileName,
      Function<String, byte[]> saved,
      Map<String, String> environment)
      throws Exception {
    Path home = Files.createDirectory(folder.resolve(name));
    Map<String, String> texts =
        Map.of(
            "p.yaml",
            """
            modules:
              cells: {type: life, start: %s, rate: 12.5}
              tune:  {type: sweep, in: cells, tick: 20.5ms, scale: %s}
              song:  {type: sequence, file: %s}
              keys:  {type: voices, in: [tune, song], gain: -12.5dB}
              rows:  {type: sequence, file: %s, rate: 7.5}
              tones: {type: partials, in: rows}
              voice: {type: additive, in: tones}
              tape:  {type: player, file: %s}
              out:   {type: output, in: [keys, voice, tape]}
            """
                .formatted(
                    Stream.of("glider.rle", "tuning.scl", "song.mid", "rows.csv", "tape.wav")
                        .map(fileName)
                        .toArray()),
            "glider.rle",
            "#N a glider\nx = 3, y = 3, rule = B3/S23\nbob$2bo$3o!\n",
            "tuning.scl",
            "! tuning.scl\nthree steps\n3\n350.5\n3/2\n2/1\n",
            "rows.csv",
            "0.5,0.25,1e-1\n0.1,0.75,0.2\n");
    for (var text : texts.entrySet()) {
      Files.write(home.resolve("x" + text.getKey()), saved.apply(text.getValue()));
    }
    Cli.succeed(
        "render",
        Configs.FOLDER.resolve("camus.yaml"),
        "--duration",
        1,
        "--out",
        home.resolve("xtape.wav"),
        "--dump",
        "melody=" + home.resolve("xsong.mid"));
    // By a script, since this process may be in a locale that cannot spell the names.
    Files.writeString(
        home.resolve("play"),
        Stream.of("glider.rle", "tuning.scl", "song.mid", "rows.csv", "tape.wav")
                .map(each -> "mv x%s '%s'\n".formatted(each, fileName.apply(each)))
                .collect(joining())
            + "mv xp.yaml '%s'\nexec \"$1\" render '%1$s' --duration 1.5s --out a.wav\n"
                .formatted(fileName.apply("p.yaml")));
    try (Program render = new Program(home, environment, "sh", "play", Program.CELLOPHONE)) {
      assertThat(render.status()).as(render.err()).isZero();
      assertThat(render.err()).startsWith("Rendered 1.50 s");
    }
    return Files.readAllBytes(home.resolve("a.wav"));
  }

  @Test
  void everyReaderGivesTheSameHoweverItsFileWasSavedAndInAnyLocale() throws Exception {
    byte[] clean = piece("clean", name -> name, text -> text.getBytes(UTF_8), Map.of());
    assertThat(
            piece(
                "windows",
                name -> "Grüße für 東京 " + name,
                text -> ("\uFEFF" + text.replace("\n", "  \r\n")).getBytes(UTF_8),
                Map.of("LC_ALL", "C")))
        .isEqualTo(clean);
    for (String language : List.of("de", "tr")) {
      assertThat(
              piece(
                  language,
                  name -> name.toUpperCase(Locale.ROOT),
                  // Among an RLE's cells, capitals are other states.
                  text ->
                      text.toUpperCase(Locale.ROOT)
                          .replace("BOB$2BO$3O", "bob$2bo$3o")
                          .getBytes(UTF_16),
                  Map.of(
                      "LC_ALL", "de_DE.UTF-8", "CELLOPHONE_OPTS", "-Duser.language=" + language)))
          .isEqualTo(clean);
    }
  }
}
