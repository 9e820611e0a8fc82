package cellophone.engine;

import cellophone.api.Audio;
import cellophone.api.In;
import cellophone.api.LongState;
import cellophone.api.ModuleType;
import cellophone.api.Out;
import cellophone.api.Shape;
import cellophone.api.Types;
import cellophone.patch.Patch;
import cellophone.testing.Piece;
import cellophone.testing.Probe;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A seeded graph of sounds, effects, meters and voices, whose parameters follow each other in any
 * direction. The meters are {@code m0}, {@code m1} and so on.
 */
final class RandomPiece {
  static final String LONG_FILE = "long.wav";
  static final int METERS = 4;

  final int sounds;
  private final Random random;
  private final Path folder;
  private final List<String> lines = new ArrayList<>();
  private final ModuleType[] plugIns;
  private final int block;

  /** Stands for a static field of a plug-in. */
  private int calls;

  RandomPiece(long seed, Path folder) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    this.folder = folder;
    sounds = 6 + random.nextInt(20);
    block = pick(64, 256, 1024);
    plugIns = new ModuleType[] {tally(), flaky()};
    IntStream.range(0, sounds).forEach(n -> lines.add(sound(n)));
    IntStream.range(0, METERS).forEach(n -> lines.add(meter(n)));
    lines.add("wave: {type: lfo, frequency: 9}");
    lines.add("dice: {type: lfo, waveform: random, frequency: 70}");
    lines.add("tune: {type: scale, in: dice}");
    lines.add("keys: " + voices());
    lines.add(
        IntStream.range(0, sounds)
            .filter(n -> n == sounds - 1 || random.nextBoolean())
            .mapToObj(RandomPiece::name)
            .collect(Collectors.joining(", ", "out: {type: output, gain: -12, in: [keys, ", "]}")));
  }

  /** Replaces some modules, and so rewires their inputs and followers. */
  void edit() {
    for (int i = 0; i < 3; i++) {
      int n = random.nextInt(sounds);
      lines.set(n, sound(n));
    }
    int n = random.nextInt(METERS);
    lines.set(sounds + n, meter(n));
    lines.replaceAll(
        line -> line.startsWith("keys:") && random.nextBoolean() ? "keys: " + voices() : line);
  }

  /** The modules come in a new order each time, since that decides who runs first. */
  Patch patch() {
    List<String> shuffled = new ArrayList<>(lines);
    Collections.shuffle(shuffled, random);
    return Piece.patch(
        "audio: {block: %d}\nmodules:\n  %s".formatted(block, String.join("\n  ", shuffled)),
        folder,
        plugIns);
  }

  private String sound(int n) {
    String type =
        switch (random.nextInt(n < 2 ? 7 : 16)) {
          case 0, 1 -> "oscillator, frequency: " + value(100, 900);
          case 2 -> "noise";
          case 3 -> "player, file: %s, position: 0.5, speed: %s".formatted(LONG_FILE, value(1, 2));
          case 4 -> "grains, files: %s, density: 60, position: 0.5".formatted(LONG_FILE);
          case 5 -> "tally";
          case 6 -> "oscillator, copies: 5, frequency: '= 110 * n'";
          case 7, 8, 9 -> "filter, in: %s, cutoff: %s".formatted(earlier(n), value(300, 3000));
          case 10, 11 -> "mix, in: [%s, %s]".formatted(name(n - 1), earlier(n - 1));
          case 12 -> "delay, longest: 0.1, time: 0.01, in: " + earlier(n);
          case 13 -> "reverb, in: " + earlier(n);
          case 14 -> "flaky, in: %s, after: %d".formatted(earlier(n), random.nextInt(60));
          default -> "sampler, in: tune";
        };
    boolean hasGain = !type.startsWith("tally") && !type.startsWith("flaky");
    return "%s: {type: %s%s}".formatted(name(n), type, hasGain ? ", gain: " + value(-30, -12) : "");
  }

  private String meter(int n) {
    return "m%d: {type: level, rate: %d, bands: %d, in: %s}"
        .formatted(n, pick(50, 130, 200), pick(1, 1, 2), earlier(sounds));
  }

  private String voices() {
    return """
        {type: voices, in: tune, count: %d, channels: %d, release: %s, retrigger: %s, modules: {\
        wobble: {type: lfo, waveform: drift, frequency: 30}, \
        tone: {type: oscillator, frequency: {from: note.frequency * (1 + m0.0 / 9)}, gain: %s}, \
        other: {type: %s}, \
        dull: {type: filter, in: [tone, other], cutoff: {from: wobble, range: [400, 4000]}}}}\
        """
        .formatted(
            pick(2, 5, 12),
            pick(1, 2, 3),
            pick("10ms", "200ms"),
            pick("on", "off"),
            pick("-20", "{from: m1.0, range: [-30, -12]}"),
            pick("noise", "noise, channels: 2", "grains, files: " + LONG_FILE, "tally"));
  }

  private String earlier(int n) {
    return name(random.nextInt(n));
  }

  /** Copies add their number to the name, so it has none. */
  static String name(int sound) {
    return "s" + (char) ('a' + sound);
  }

  /** A number, or a follower of the control stage, of a meter, of a voice or of a formula. */
  private String value(int low, int high) {
    String meter = "m" + random.nextInt(METERS) + ".0";
    return random.nextInt(3) > 0
        ? String.valueOf(low)
        : "{from: '%s', range: [%d, %d], glide: %s}"
            .formatted(
                pick("wave", meter, meter, "keys.wobble", meter + " * wave"),
                low,
                high,
                pick("on", "off"));
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }

  /** Its sound depends on how often any module of its type has run. */
  private Probe tally() {
    return new Probe(
        "tally",
        setup -> {
          Out<Audio> out = setup.output("out", Shape.audio(1, setup.blockSize()), "");
          return tick -> {
            for (int i = 0; i < tick.length(); i++) {
              out.frame().channel(0)[tick.offset() + i] = calls++ % 101 / 1000f;
            }
          };
        });
  }

  /** Passes its input on, until it holds its thread up and then throws or makes NaN. */
  private static Probe flaky() {
    return new Probe(
        "flaky",
        setup -> {
          In<Audio> in = setup.input("in", Audio.class, "");
          Out<Audio> out = setup.output("out", in.shape(), "");
          int after = setup.fixed("after", Types.whole(0, 100), 0, "");
          LongState ticks = setup.longState("ticks");
          return tick -> {
            out.frame().copy(in.frame());
            if (ticks.add(1) > after) {
              LockSupport.parkNanos(2_000_000);
              out.frame().channel(0)[0] = Float.NaN;
              if (after % 2 == 0) {
                throw new IllegalStateException("on purpose");
              }
            }
          };
        });
  }
}
