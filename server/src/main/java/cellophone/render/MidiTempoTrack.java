package cellophone.render;

import cellophone.api.internal.TempoStretch;
import cellophone.engine.TempoMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.MetaMessage;
import javax.sound.midi.MidiEvent;
import javax.sound.midi.Track;

/**
 * Gives a MIDI file the piece's beats, and the tempo events that keep each note at its time. A ramp
 * becomes a step from each note to the next.
 */
final class MidiTempoTrack {
  static final int TICKS_PER_BEAT = 960;

  private static final int TEMPO = 0x51;
  private static final int TIME_SIGNATURE = 0x58;

  // What a file has that says nothing.
  private static final int USUAL_MICROS = 500_000;
  private static final int USUAL_BEATS = 4;

  private final TempoMap map;
  private final long start;
  private final double origin;

  /** Microseconds a beat, and beats a bar, by the tick from which they hold. */
  private final TreeMap<Long, Integer> micros = new TreeMap<>();

  private final TreeMap<Long, Integer> meters = new TreeMap<>();

  private long sample;
  private long tick;

  /** The time of that tick in the file, in microseconds. */
  private double time;

  MidiTempoTrack(TempoMap map, long start) {
    this.map = map;
    this.start = start;
    sample = start;
    TempoStretch first = map.at(start);
    origin = first.elapsedAt(start);
    begin(first);
  }

  /** The tick of a sample. Samples must come in order. */
  long tickAt(long now) {
    TempoStretch tempo = map.at(now);
    if (tempo.start() >= sample) {
      advance(tempo.start(), tempo);
      begin(tempo);
    }
    advance(Math.max(sample, now), tempo);
    return tick;
  }

  private void begin(TempoStretch tempo) {
    micros.put(tick, (int) Math.round(60e6 / tempo.bpm()));
    meters.put(tick, tempo.beatsPerBar());
  }

  private void advance(long to, TempoStretch tempo) {
    long next = Math.round(TICKS_PER_BEAT * (tempo.elapsedAt(to) - origin));
    if (next > tick) {
      double beats = (double) (next - tick) / TICKS_PER_BEAT;
      double wanted = 1e6 * (to - start) / tempo.sampleRate() - time;
      int perBeat = micros.lastEntry().getValue();
      if (Math.abs(beats * perBeat - wanted) > (double) perBeat / TICKS_PER_BEAT) {
        perBeat = (int) Math.max(1, Math.min(0xFF_FFFF, Math.round(wanted / beats)));
        micros.put(tick, perBeat);
      }
      time += beats * perBeat;
      tick = next;
    }
    sample = to;
  }

  void addTo(Track track) throws InvalidMidiDataException {
    for (Map.Entry<Long, Integer> change : changes(micros, USUAL_MICROS)) {
      int value = change.getValue();
      add(track, change.getKey(), TEMPO, (byte) (value >> 16), (byte) (value >> 8), (byte) value);
    }
    for (Map.Entry<Long, Integer> change : changes(meters, USUAL_BEATS)) {
      // Quarter notes, with a click on each.
      add(
          track,
          change.getKey(),
          TIME_SIGNATURE,
          change.getValue().byteValue(),
          (byte) 2,
          (byte) 24,
          (byte) 8);
    }
  }

  private static List<Map.Entry<Long, Integer>> changes(Map<Long, Integer> values, int usual) {
    List<Map.Entry<Long, Integer>> changes = new ArrayList<>();
    int last = usual;
    for (Map.Entry<Long, Integer> each : values.entrySet()) {
      if (each.getValue() != last) {
        changes.add(each);
        last = each.getValue();
      }
    }
    return changes;
  }

  private static void add(Track track, long tick, int type, byte... data)
      throws InvalidMidiDataException {
    track.add(new MidiEvent(new MetaMessage(type, data, data.length), tick));
  }
}
