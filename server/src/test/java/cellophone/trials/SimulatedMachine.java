package cellophone.trials;

import cellophone.patch.Patch;
import cellophone.testing.ClusterMachine;
import cellophone.testing.FakeCard;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * One machine of {@link ClusterTrial}, with a simulated card. It prints when each pip is heard on
 * the left, and each gap in the steady tone on the right. Its arguments are the patch, its name,
 * the card's parts per million and the commands a second that it sends.
 */
public final class SimulatedMachine {
  private static final BlockingQueue<String> LINES = new LinkedBlockingQueue<>();

  private SimulatedMachine() {}

  public static void main(String[] arguments) throws Exception {
    FakeCard card = new FakeCard(Double.parseDouble(arguments[2]));
    card.firstChannel = new PipDetector(nanos -> LINES.add("pip " + nanos));
    card.lastChannel = new Gaps();
    Patch patch = Piece.patchOn(arguments[1], Files.readString(Path.of(arguments[0])));
    try (ClusterMachine machine =
            new ClusterMachine(
                patch, "a secret for the trial", "1", options -> options.card = card);
        OscClient client = machine.client()) {
      Random random = new Random();
      for (int tenth = 0; ; tenth++) {
        Thread.sleep(100);
        for (int i = 0; i < Integer.parseInt(arguments[3]) / 10; i++) {
          client.send("/cells/paint", random.nextInt(100), random.nextInt(100), 500, 2);
        }
        if (tenth % 5 == 0) {
          client.send("/server/status");
        }
        client.received().stream()
            .filter(each -> each.address().equals("/server/status"))
            .forEach(each -> LINES.add("status " + each.get(0)));
        for (String line = LINES.poll(); line != null; line = LINES.poll()) {
          System.out.println(line);
        }
      }
    }
  }

  /** A gap is a jump in the card's time, a dip in the tone or a break in its wave. */
  private static final class Gaps implements FakeCard.SampleListener {
    private final PilotToneGapDetector pilot = new PilotToneGapDetector();
    private long last;

    @Override
    public void hear(float sample, long nanos) {
      if (pilot.breaksAt(sample, nanos - last > 100_000)) {
        LINES.add("gap " + nanos);
      }
      last = nanos;
    }
  }
}
