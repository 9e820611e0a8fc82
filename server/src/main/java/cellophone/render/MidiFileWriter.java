package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.formats.score.MidiEncoder;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import javax.sound.midi.InvalidMidiDataException;
import javax.sound.midi.MidiEvent;
import javax.sound.midi.MidiSystem;
import javax.sound.midi.Sequence;
import javax.sound.midi.ShortMessage;
import javax.sound.midi.Track;

/**
 * Writes notes as a standard MIDI file of one track, at the default tempo of 120 beats a minute.
 */
final class MidiFileWriter implements FrameWriter {
  private static final int TICKS_PER_BEAT = 960;

  private final OutputStream out;
  private final int sampleRate;
  private final Sequence sequence;
  private final Track track;
  private final MidiEncoder encoder = new MidiEncoder(List.of(16, 15, 14, 13, 12, 11), this::add);
  private final long start;
  private long now;

  MidiFileWriter(OutputStream out, int sampleRate, long start) {
    this.start = start;
    this.out = out;
    this.sampleRate = sampleRate;
    try {
      sequence = new Sequence(Sequence.PPQ, TICKS_PER_BEAT);
    } catch (InvalidMidiDataException impossible) {
      throw new IllegalStateException(impossible);
    }
    track = sequence.createTrack();
  }

  private void add(int status, int first, int second) {
    try {
      track.add(
          new MidiEvent(
              new ShortMessage(status, first, second),
              Math.round(2.0 * TICKS_PER_BEAT * Math.max(0, now - start) / sampleRate)));
    } catch (InvalidMidiDataException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  @Override
  public void write(Frame frame) {
    now = frame.time();
    encoder.encode((Notes) frame);
  }

  @Override
  public void endNotes(long time) {
    now = time;
    encoder.allNotesOff();
  }

  @Override
  public void finish(long end) throws IOException {
    endNotes(end);
    try (out) {
      MidiSystem.write(sequence, 0, out);
    }
  }
}
