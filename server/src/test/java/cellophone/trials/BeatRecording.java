package cellophone.trials;

import cellophone.testing.JackServer;
import cellophone.testing.Piece;
import cellophone.testing.Program;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Two programs' beats as {@code beat-recorder.c} hears them in JACK. The first beat of a bar is a
 * higher click. It shares no code with what it measures.
 */
final class BeatRecording {
  static final int PERIOD = Integer.getInteger("period", 256);

  /** In 10 ms. The clicks are at about 1,100 and 1,570 Hz. */
  private static final int HIGH_CROSSINGS = 26;

  private record Line(long frame, String kind, int first, int second) {}

  record Beat(long frame, boolean startsBar) {}

  private final Program recorder;

  /**
   * JACK skips a client whose source is late, so the ticks must not wait for the server's sound.
   */
  private final Program ticks;

  BeatRecording(JackServer jack, Path folder) throws Exception {
    Path source = Piece.ROOT.resolve("server/src/test/c/beat-recorder.c");
    Program.run(folder, "gcc", "-O2", source, "-o", "beat-recorder", "-l:libjack.so.0", "-lm");
    recorder = jack.run(folder.resolve("beat-recorder"), "recorder");
    ticks = jack.run(folder.resolve("beat-recorder"), "ticks");
    jack.awaitPort("recorder:midi");
    jack.awaitPort("ticks:midi");
  }

  private static List<Line> lines(Program client) {
    String out = client.out();
    return out.substring(0, out.lastIndexOf('\n') + 1)
        .lines()
        .map(line -> line.split(" ", -1))
        .map(
            words ->
                new Line(
                    Long.parseLong(words[0]),
                    words[1],
                    Integer.parseInt(words[2]),
                    Integer.parseInt(words[3])))
        .toList();
  }

  /** The frame that the recording has got to. */
  long now() {
    List<Line> lines = lines(recorder);
    return lines.get(lines.size() - 1).frame;
  }

  /** The frames at which JACK was found to have missed a period. */
  List<Long> xruns() {
    return lines(recorder).stream()
        .filter(line -> line.kind.equals("period") && line.first > 0)
        .map(Line::frame)
        .toList();
  }

  /** The clicks on the port {@code ours} or {@code theirs}. */
  List<Beat> clicks(String port) {
    return lines(recorder).stream()
        .filter(line -> line.kind.equals(port))
        .map(line -> new Beat(line.frame, line.first > HIGH_CROSSINGS))
        .toList();
  }

  /**
   * Fills in the ticks of periods that the recorder has missed, and drops those it has read twice.
   */
  private static List<Line> withMissedTicks(List<Line> lines) {
    List<Line> all = new ArrayList<>();
    long periodAt = 0;
    long tickAt = 0;
    long gap = Long.MAX_VALUE;
    boolean missed = false;
    for (Line line : lines) {
      if (line.kind.equals("period")) {
        missed |= line.frame - periodAt > PERIOD;
        periodAt = line.frame;
      } else if (line.first != 0xF8) {
        all.add(line);
      } else if (line.frame > tickAt) {
        long span = line.frame - tickAt;
        long count =
            missed && span < Piece.RATE ? Math.max(1, Math.round((double) span / (double) gap)) : 1;
        for (long i = 1; i <= count; i++) {
          all.add(new Line(tickAt + span * i / count, line.kind, line.first, 0));
        }
        gap = span / count;
        tickAt = line.frame;
        missed = false;
      }
    }
    return all;
  }

  /** Every 24th tick of the MIDI clock while it runs, as it came, in bars of four. */
  List<Beat> midiBeats() {
    List<Beat> beats = new ArrayList<>();
    boolean running = false;
    long tick = 0;
    for (Line line : withMissedTicks(lines(ticks))) {
      switch (line.kind.equals("midi") ? line.first : 0) {
        case 0xFA -> {
          tick = 0;
          running = true;
        }
        case 0xFB -> running = true;
        case 0xFC -> running = false;
        case 0xF2 -> tick = 6L * line.second;
        case 0xF8 -> {
          if (running && tick % 24 == 0) {
            beats.add(new Beat(line.frame, tick % 96 == 0));
          }
          tick += running ? 1 : 0;
        }
        default -> {}
      }
    }
    return beats;
  }
}
