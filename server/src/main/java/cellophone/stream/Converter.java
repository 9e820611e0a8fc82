package cellophone.stream;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.patch.AudioSettings;
import org.jspecify.annotations.Nullable;

/** Makes the frames of one {@link StreamBuffer} from the stage's copies, off the stage. */
final class Converter {
  private final StreamBuffer buffer;
  private final Pacer pacer;
  private final Shape<?> shape;
  private final int capacity;
  private final Region region;
  private final @Nullable SpectrumMeter meter;

  /** {@code copied} is the region of the source that the stage copies. */
  Converter(StreamBuffer buffer, Pacer pacer, Shape<?> source, Region copied, AudioSettings audio) {
    this.buffer = buffer;
    this.pacer = pacer;
    Sampling sampling = buffer.sampling();
    shape = sampling.shape(source);
    capacity = sampling.capacity(source, audio);
    region = copied.isWhole() ? sampling.region(source) : Region.whole(shape);
    meter = source.kind() == Audio.class ? new SpectrumMeter(source, audio) : null;
  }

  StreamBuffer buffer() {
    return buffer;
  }

  Pacer pacer() {
    return pacer;
  }

  /** Takes a copy, which is {@code due} if this converter's pacer asked for it. */
  void accept(Frame copy, boolean due) {
    if (meter != null) {
      measure(meter, (Audio) copy, due);
    } else if (due || buffer.isEmpty()) {
      StreamBuffer.Entry entry = buffer.claim(shape);
      region.copy(copy, entry.frame);
      entry.frame.stamp(copy.time(), copy.span(), copy.last());
      buffer.publish(entry, capacity);
    }
  }

  private void measure(SpectrumMeter meter, Audio block, boolean due) {
    meter.add(block);
    // The old port and the new one overlap during a crossfade; time must not run backwards.
    if (due && meter.hasFullWindow() && buffer.isBefore(block.time())) {
      StreamBuffer.Entry entry = buffer.claim(shape);
      meter.measure((Values) entry.frame, block.time());
      buffer.publish(entry, capacity);
    }
  }
}
