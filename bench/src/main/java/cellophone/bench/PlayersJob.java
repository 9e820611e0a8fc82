package cellophone.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** 16 players of a stereo file at 44.1 kHz, at speeds from 0.5 to 1.9. */
final class PlayersJob implements Job {
  private static final int PLAYERS = 16;
  private static final int FILE_RATE = 44_100;
  private static final int RATE = 48_000;
  private static final int SECONDS = 10;

  /** The sine on each channel of the file. */
  private static final double[] HERTZ = {441, 7000};

  private static final double LEVEL = 0.04;

  private final Workspace workspace;
  private final double[] speeds =
      IntStream.range(0, PLAYERS).mapToDouble(i -> 0.5 + 1.4 * i / (PLAYERS - 1)).toArray();
  private final Findings errors = new Findings();

  PlayersJob(Workspace workspace) throws IOException {
    this.workspace = workspace;
    workspace.writeStereo(
        "source.wav",
        FILE_RATE,
        2 * SECONDS * FILE_RATE,
        (channel, frame) -> sine(channel, (double) frame / FILE_RATE));
  }

  private static double sine(int channel, double seconds) {
    return LEVEL * Math.sin(2 * Math.PI * HERTZ[channel] * seconds);
  }

  @Override
  public double ours() throws IOException {
    String players =
        IntStream.range(0, PLAYERS)
            .mapToObj(
                i -> "  p%d: {type: player, file: source.wav, speed: %s}%n".formatted(i, speeds[i]))
            .collect(joining());
    String names = IntStream.range(0, PLAYERS).mapToObj(i -> "p" + i).collect(joining(", "));
    double seconds =
        workspace.render(
            "modules:%n%s  out: {type: output, in: [%s]}%n".formatted(players, names),
            SECONDS,
            "ours.wav");
    check("Cellophone", "ours.wav", -90);
    return seconds;
  }

  @Override
  public List<Peer> peers() {
    return List.of(
        peer("Csound diskin2", 3, "players_csound.py"),
        peer("scsynth PlayBuf", Peer.NO_TARGET, "players_scsynth.py"));
  }

  private Peer peer(String name, double target, String script) {
    Object[] arguments =
        Stream.concat(Stream.of(SECONDS), DoubleStream.of(speeds).boxed()).toArray();
    return workspace.soundPeer(
        name, target, (who, file) -> check(who, file, -30), script, arguments);
  }

  private void check(String who, String file, double maxDecibels) throws IOException {
    FloatBuffer sound = workspace.readWav(file);
    double error = 0;
    double power = 0;
    for (int n = RATE; n < RATE + 2000; n++) {
      for (int c = 0; c < 2; c++) {
        double exact = 0;
        for (double speed : speeds) {
          exact += sine(c, speed * n / RATE);
        }
        error += Math.pow(sound.get(2 * n + c) - exact, 2);
        power += exact * exact;
      }
    }
    double decibels = 10 * Math.log10(error / power);
    errors.put(who, decibels);
    if (!(decibels < maxDecibels)) {
      throw new IOException("%s is %.0f dB from exact sines".formatted(who, decibels));
    }
  }

  @Override
  public double work() {
    return (double) PLAYERS * SECONDS * RATE;
  }

  @Override
  public String remarks() {
    return "error: " + errors.describe("%.0f dB");
  }
}
