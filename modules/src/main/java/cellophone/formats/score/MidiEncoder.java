package cellophone.formats.score;

import cellophone.api.Notes;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Converts note events to MIDI messages. A note ends on the key and channel where it began, and
 * notes in unison are merged. A fraction of a semitone becomes a pitch bend, with the default range
 * of two semitones.
 */
public final class MidiEncoder {
  /** Receives MIDI channel messages. */
  @FunctionalInterface
  public interface Listener {
    void message(int status, int data1, int data2);
  }

  private static final int BEND_PER_SEMITONE = 4096;

  private record Key(int channel, int number) {}

  private final Listener listener;
  private final List<Integer> spareChannels;
  private final Map<Long, Key> sounding = new LinkedHashMap<>();
  private final int[] bends = new int[16];

  /**
   * Pitch bend affects a whole channel, so a note that needs a different bend from the notes on its
   * channel moves to a free spare channel.
   *
   * @param spareChannels counted from 1
   */
  public MidiEncoder(List<Integer> spareChannels, Listener listener) {
    this.listener = listener;
    this.spareChannels = spareChannels;
  }

  public void encode(Notes notes) {
    for (int i = 0; i < notes.size(); i++) {
      Key key = sounding.get(notes.id(i));
      if (notes.event(i) != Notes.Event.BEND) {
        endNote(notes.id(i));
      } else if (key != null) {
        bend(key.channel, bendFor(notes.pitch(i), key.number));
      }
      if (notes.event(i) == Notes.Event.ON) {
        startNote(
            notes.id(i), Math.max(0, notes.channel(i) - 1) % 16, notes.pitch(i), notes.velocity(i));
      }
    }
  }

  private static int bendFor(double pitch, int key) {
    return (int)
        Math.max(
            -MidiDecoder.BEND_CENTRE,
            Math.min(MidiDecoder.BEND_CENTRE - 1, Math.round((pitch - key) * BEND_PER_SEMITONE)));
  }

  private void startNote(long id, int preferredChannel, double pitch, double velocity) {
    int number = (int) Math.max(0, Math.min(127, Math.ceil(pitch - 0.5)));
    int bend = bendFor(pitch, number);
    int channel =
        Stream.concat(Stream.of(preferredChannel), spareChannels.stream().map(each -> each - 1))
            .filter(
                each ->
                    bends[each] == bend
                        || sounding.values().stream().noneMatch(key -> key.channel == each))
            .findFirst()
            .orElse(preferredChannel);
    bend(channel, bend);
    Key key = new Key(channel, number);
    if (!sounding.containsValue(key)) {
      listener.message(
          MidiDecoder.NOTE_ON + channel,
          number,
          (int) Math.max(1, Math.min(127, Math.round(velocity))));
    }
    sounding.put(id, key);
  }

  private void bend(int channel, int bend) {
    if (bends[channel] != bend) {
      bends[channel] = bend;
      listener.message(
          MidiDecoder.BEND + channel,
          (MidiDecoder.BEND_CENTRE + bend) % 128,
          (MidiDecoder.BEND_CENTRE + bend) / 128);
    }
  }

  private void endNote(long id) {
    Key key = sounding.remove(id);
    if (key != null && !sounding.containsValue(key)) {
      listener.message(MidiDecoder.NOTE_OFF + key.channel, key.number, 0);
    }
  }

  /** Ends every note and resets every pitch bend. */
  public void allNotesOff() {
    List.copyOf(sounding.keySet()).forEach(this::endNote);
    IntStream.range(0, 16).forEach(channel -> bend(channel, 0));
  }
}
