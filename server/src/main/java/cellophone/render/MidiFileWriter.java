package cellophone.render;

import cellophone.api.Frame;
import cellophone.api.Notes;
import cellophone.engine.TempoMap;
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

/** Writes notes as a standard MIDI file of one track, in the piece's beats. */
final class MidiFileWriter implements FrameWriter {

  private final OutputStream out;
  private final MidiTempoTrack tempo;
  private final Sequence sequence;
  private final Track track;
  private final MidiEncoder encoder = new MidiEncoder(List.of(16, 15, 14, 13, 12, 11), this::add);

  private long now;

  MidiFileWriter(OutputStream out, TempoMap map, long start) {
    this.out = out;
    tempo = new MidiTempoTrack(map, start);
    try {
      sequence = new Sequence(Sequence.PPQ, MidiTempoTrack.TICKS_PER_BEAT);
    } catch (InvalidMidiDataException impossible) {
      throw new IllegalStateException(impossible);
    }
    track = sequence.createTrack();
  }

  private void add(int status, int first, int second) {
    try {
      track.add(new MidiEvent(new ShortMessage(status, first, second), tempo.tickAt(now)));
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
      tempo.addTo(track);
      MidiSystem.write(sequence, 0, out);
    } catch (InvalidMidiDataException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
