package cellophone.osc;

import cellophone.api.Notes;
import java.nio.ByteBuffer;

/** A note as OSC has it. Bends are not sent, so it ends at the pitch at which it began. */
record SoundingNote(float pitch, int channel) {
  static SoundingNote of(Notes notes, int index) {
    return new SoundingNote((float) notes.pitch(index), notes.channel(index));
  }

  /** A velocity of 0 ends it. The packet is valid until the encoder's next. */
  ByteBuffer encode(byte[] address, float velocity, long timeTag, FrameEncoder encoder) {
    return encoder.begin(address, 3, timeTag).add(pitch).add(velocity).add(channel).end();
  }
}
