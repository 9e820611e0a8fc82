package cellophone.trials;

import static cellophone.testing.JackServer.stop;
import static cellophone.testing.Piece.RATE;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.JackServer;
import cellophone.testing.NetworkNamespace;
import cellophone.testing.Program;
import cellophone.testing.Sound;
import cellophone.trials.BeatRecording.Beat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Our heard beat against LinkHut's and jack_midi_clock's, all recorded by one client of JACK. */
class BeatTrial {
  /** Of each stretch between two changes. */
  private static final long SECONDS = Long.getLong("seconds", 12);

  private static final int SETTLING_FRAMES = 2 * RATE;

  /** A click on each beat, at LinkHut's pitches. */
  private static final String PATCH =
      """
      osc: {port: 0}
      audio: {device: jack, %s}
      tempo: {bpm: 100, %s}
      modules:
        pitch: {type: sequence, rate: 1/beat, frames: [1568, 1109, 1109, 1109]}
        full:  {type: life, rule: B3/S012345678, density: 1, width: 4, height: 4, rate: 0}
        beat:  {type: sweep, in: full, tick: 1 beat, polyphony: 1}
        click:
          {type: voices, in: beat, attack: 0.1ms, decay: 40ms, sustain: 0, release: 10ms,
           modules: {tone: {type: oscillator, waveform: sine, frequency: {from: pitch, glide: off}}}}
        out:   {type: output, in: click}
      """;

  private record Stretch(String name, long from, long to) {}

  @TempDir Path folder;
  private final List<Stretch> stretches = new ArrayList<>();
  private NetworkNamespace network;
  private JackServer jack;
  private BeatRecording recording;
  private Program jackd;
  private Program server;

  @BeforeEach
  void startJack() throws Exception {
    network = new NetworkNamespace(folder);
    jack = new JackServer(folder, network.prefix());
    jackd = jack.start(BeatRecording.PERIOD, 2);
    recording = new BeatRecording(jack, folder);
  }

  @AfterEach
  void endAll() {
    jack.close();
    network.close();
  }

  private void play(String audio, String tempo) throws Exception {
    Files.writeString(folder.resolve("p.yaml"), PATCH.formatted(audio, tempo));
    server =
        jack.run(
            Program.CELLOPHONE, "run", "p.yaml", "--journal", "journal", "--record", "live.wav");
    server.ready();
    jack.call("jack_connect", "cellophone:out_1", "recorder:ours");
    // The compiler takes both cores at first.
    Thread.sleep(5000);
  }

  /** Lets a stretch go by, which starts with a change that has just been made. */
  private void after(String change) throws InterruptedException {
    long from = recording.now();
    Thread.sleep(1000 * SECONDS);
    stretches.add(new Stretch(change, from, recording.now() - RATE / 10));
  }

  /** While the peer is away, the beats go on at that tempo. */
  private void assertPlaysOn(double bpm, int afterSeconds) throws InterruptedException {
    long from = recording.now() + (long) afterSeconds * RATE;
    Thread.sleep(1000L * (afterSeconds + 3));
    List<Beat> alone =
        recording.clicks("ours").stream().filter(beat -> beat.frame() > from).toList();
    assertThat(alone).hasSizeGreaterThan(2);
    double gap =
        (alone.get(alone.size() - 1).frame() - alone.get(0).frame()) / (alone.size() - 1.0);
    assertThat(60 * RATE / gap).isBetween(0.98 * bpm, 1.02 * bpm);
  }

  private Program startLinkHut() throws Exception {
    Program hut = jack.run("LinkHut");
    jack.awaitPort("LinkHut:out_1");
    Thread.sleep(500);
    jack.call("jack_connect", "LinkHut:out_1", "recorder:theirs");
    hut.type("a ");
    return hut;
  }

  /** Each key moves the tempo by 1 bpm, but only one counts in a period. */
  private static void press(Program hut, String key, int times) throws Exception {
    for (int i = 0; i < times; i++) {
      Thread.sleep(25);
      hut.type(key);
    }
  }

  @Test
  void followsLink() throws Exception {
    play("buffer: 2048", "sync: link");
    Program hut = startLinkHut();
    after("joins at 120");
    press(hut, "e", 20);
    after("to 140");
    press(hut, "w", 50);
    after("to 90");
    hut.type("q");
    assertPlaysOn(90, 0);
    startLinkHut();
    after("returns at 120");
    assertThat(report("Link", recording.clicks("theirs"))).isLessThan(3);
  }

  private Program startClock(int jitter) throws Exception {
    Program clock = jack.run("jack_midi_clock", "-J", jitter, "-d", 0.5, "ticks:midi");
    // The server looks for it once a second.
    Thread.sleep(2000);
    return clock;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "3 | buffer: 2048",
        "10 | block: 64, buffer: 512, lookahead: 12ms",
        "10 | buffer: 2048"
      })
  void followsMidiClock(int jitter, String audio) throws Exception {
    play(audio, "sync: midi, device: 'jack:jack_midi_clock'");
    Program transport = jack.run("jack_transport");
    transport.type("master\ntempo 120\n");
    Program clock = startClock(jitter);
    transport.type("play\n");
    after("starts at 120");
    transport.type("tempo 140\n");
    after("to 140");
    transport.type("tempo 90\n");
    after("to 90");
    stop(clock);
    assertPlaysOn(90, 2);
    transport.type("stop\ntempo 120\nlocate 480000\n");
    startClock(jitter);
    transport.type("play\n");
    after("returns at 120, and continues");
    assertThat(report("MIDI clock, jitter " + jitter + " %, " + audio, recording.midiBeats()))
        .isLessThan(5);
  }

  private static void freeze(Program program) throws Exception {
    program.signal("STOP");
    Thread.sleep(100);
    program.signal("CONT");
  }

  /** In the first the server misses ticks; in the second their sender loses time. */
  @Test
  void keepsCountOfMidiClockThroughDropouts() throws Exception {
    play("buffer: 2048", "sync: midi, device: 'jack:jack_midi_clock'");
    Program transport = jack.run("jack_transport");
    transport.type("master\ntempo 120\n");
    startClock(0);
    transport.type("play\n");
    after("starts at 120");
    freeze(server);
    after("the server stands still");
    freeze(jackd);
    // JACK's estimate of its own time swings for some seconds.
    Thread.sleep(6000);
    after("JACK stood still six seconds before");
    assertThat(report("MIDI clock with dropouts", recording.midiBeats())).isLessThan(5);
  }

  @Test
  void sendsMidiClock() throws Exception {
    play("buffer: 2048", "send: 'jack:ticks'");
    after("at 100");
    jack.call("oscsend", "127.0.0.1", server.ready(), "/server/tempo", "f", 140);
    after("to 140");
    jack.call("oscsend", "127.0.0.1", server.ready(), "/server/position", "f", 33);
    after("jumps");
    assertThat(report("MIDI clock out", recording.midiBeats())).isLessThan(1);
  }

  /**
   * Prints how much later each of our beats is than theirs, and returns the worst, in milliseconds.
   */
  private double report(String what, List<Beat> theirs) throws Exception {
    List<Beat> ours = recording.clicks("ours");
    List<Double> all = new ArrayList<>();
    System.out.println(what);
    for (Stretch stretch : stretches) {
      DoubleSummaryStatistics lags = new DoubleSummaryStatistics();
      for (Beat beat : theirs) {
        if (beat.frame() >= stretch.from + SETTLING_FRAMES && beat.frame() < stretch.to) {
          // A click in the wrong place of the bar does not count as that beat.
          Beat nearest =
              ours.stream()
                  .filter(each -> each.startsBar() == beat.startsBar())
                  .min(Comparator.comparingLong(each -> Math.abs(each.frame() - beat.frame())))
                  .orElseThrow();
          double lag = 1000.0 * (nearest.frame() - beat.frame()) / RATE;
          lags.accept(lag);
          all.add(Math.abs(lag));
        }
      }
      System.out.printf(
          "  %s: %d beats, from %.2f to %.2f ms, mean %.2f; %d xruns%n",
          stretch.name,
          lags.getCount(),
          lags.getMin(),
          lags.getMax(),
          lags.getAverage(),
          recording.xruns().stream().filter(at -> at >= stretch.from && at < stretch.to).count());
      assertThat(lags.getCount()).isGreaterThan(SECONDS - 4);
    }
    all.sort(null);
    String metrics = jack.call("curl", "-sf", server.url() + "metrics");
    stop(server);
    double worst = all.get(all.size() - 1);
    System.out.printf(
        "  %d beats: median %.2f ms, 95 %% within %.2f, all within %.2f; a journal of %d bytes%n",
        all.size(),
        all.get(all.size() / 2),
        all.get((int) Math.ceil(0.95 * all.size()) - 1),
        worst,
        Files.size(folder.resolve("journal")));
    assertReplays(
        Double.parseDouble(
            metrics.replaceFirst("(?s).*\\ncellophone_late_frames_total (\\S+).*", "$1")));
    return worst;
  }

  /** A frame that came late was heard late, which a journal does not keep. */
  private void assertReplays(double lateFrames) throws Exception {
    jack.call(
        Program.CELLOPHONE,
        "render",
        "p.yaml",
        "--journal",
        "journal",
        "--out",
        "replay.wav",
        "--bits",
        24);
    int difference =
        Sound.read(folder.resolve("replay.wav"), 0)
            .firstDifference(Sound.read(folder.resolve("live.wav"), 0));
    System.out.printf(
        "  the replay %s; %.0f late frames%n",
        difference < 0 ? "is the same" : "differs from sample " + difference, lateFrames);
    if (lateFrames == 0) {
      assertThat(difference).isEqualTo(-1);
    }
  }
}
