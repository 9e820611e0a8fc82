package cellophone.patch;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Makes a random patch of groups and copies, and writes the same patch out flat as a person would.
 * It knows nothing of the product's code.
 */
final class RandomGroups {
  /** One group's choices. A count of 0 means no copies. */
  private record Design(
      int waves, int tones, int pitchForm, int inner, int innerCopies, boolean passesPitch) {}

  final StringBuilder grouped = new StringBuilder("groups:\n");
  final StringBuilder flat = new StringBuilder("modules:\n");

  /** The flat patch's addresses that {@code /top/p} stands for. */
  final List<String> pitches = new ArrayList<>();

  private final List<Design> designs = new ArrayList<>();

  RandomGroups(long seed) {
    Random random = new Random(seed);
    for (int group = 0; group < 3; group++) {
      designs.add(
          new Design(
              random.nextInt(3),
              random.nextInt(3),
              random.nextInt(5),
              group == 0 ? -1 : random.nextInt(group),
              random.nextInt(3),
              random.nextBoolean()));
      define(group, designs.get(group));
    }
    int top = 1 + random.nextInt(2);
    int copies = 1 + random.nextInt(2);
    String weather = "type: lfo, waveform: drift, frequency: 9";
    grouped.append(
        """
        modules:
          sky: {%s, copies: %d}
          top: {type: g%d, copies: %d, in: sky#, p: "= 150 * n", k: n}
          out: {type: output, in: top, gain: -24dB}
        """
            .formatted(weather, copies, top, copies));
    List<String> sounds = new ArrayList<>();
    for (int n = 1; n <= copies; n++) {
      line("sky" + n, weather);
      sounds.add(writeOut(top, "top" + n, List.of("sky" + n), 150 * n, true, n, n));
    }
    line("out", "type: output, gain: -24dB, in: " + sounds);
  }

  private void define(int group, Design design) {
    String pitch =
        List.of(
                "p",
                "{from: p}",
                "\"= 100 * k + 7 * n\"",
                "{from: sum, range: [100, 300], input: [0, 9]}",
                "{from: \"120 * k\"}")
            .get(design.pitchForm);
    grouped.append(
        """
          g%d:
            takes: {in: values, p: 90Hz, k: 2}
            modules:
              wave: {type: lfo, frequency: "= k + n"%s}
              sum:  {type: formula, of: "max(in) * k + max(wave)"}
              tone: {type: oscillator, frequency: %s, gain: {from: sum, range: [-30, -20], input: [0, 9]}%s}
        """
            .formatted(group, copies(design.waves), pitch, copies(design.tones)));
    if (design.inner >= 0) {
      grouped.append(
          "      part: {type: g%d, in: [sum, wave], k: \"= k + 1\"%s%s}\n"
              .formatted(
                  design.inner, design.passesPitch ? ", p: p" : "", copies(design.innerCopies)));
    }
    grouped.append(
        "      all:  {type: mix, in: [tone%s]}\n".formatted(design.inner >= 0 ? ", part" : ""));
  }

  private static String copies(int count) {
    return count == 0 ? "" : ", copies: " + count;
  }

  /** Writes one use of a group, and returns the name of its sound. */
  private String writeOut(
      int group, String name, List<String> in, int p, boolean isTopPitch, int k, int n) {
    Design design = designs.get(group);
    List<String> waves = new ArrayList<>();
    for (int copy : numbers(design.waves, n)) {
      waves.add(line(name + "-wave" + copy, "type: lfo, frequency: " + (k + copy)));
    }
    String sum =
        line(
            name + "-sum",
            "type: formula, of: \"max(%s) * %d + max(%s)\""
                .formatted(String.join(", ", in), k, String.join(", ", waves)));
    List<String> sounds = new ArrayList<>();
    for (int copy : numbers(design.tones, n)) {
      Object pitch =
          List.of(
                  p,
                  p,
                  100 * k + 7 * copy,
                  "{from: " + sum + ", range: [100, 300], input: [0, 9]}",
                  120 * k)
              .get(design.pitchForm);
      String tone =
          line(
              name + "-tone" + copy,
              "type: oscillator, frequency: %s, gain: {from: %s, range: [-30, -20], input: [0, 9]}"
                  .formatted(pitch, sum));
      sounds.add(tone);
      if (isTopPitch && design.pitchForm < 2) {
        pitches.add("/" + tone + "/frequency");
      }
    }
    List<String> sources = Stream.concat(Stream.of(sum), waves.stream()).toList();
    for (int copy : design.inner < 0 ? new int[0] : numbers(design.innerCopies, n)) {
      sounds.add(
          writeOut(
              design.inner,
              name + "-part" + copy,
              sources,
              design.passesPitch ? p : 90,
              isTopPitch && design.passesPitch,
              k + 1,
              copy));
    }
    return line(name + "-all", "type: mix, in: " + sounds);
  }

  /** Each copy's number; without copies, the one from outside. */
  private static int[] numbers(int copies, int outer) {
    return copies == 0 ? new int[] {outer} : IntStream.rangeClosed(1, copies).toArray();
  }

  private String line(String name, String keys) {
    flat.append("  ").append(name).append(": {").append(keys).append("}\n");
    return name;
  }
}
