package cellophone.render;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.stream.WavWriter;
import java.io.IOException;

/** Writes an audio port to a WAV file, with silence where it had no blocks, to keep it in time. */
final class AudioFileWriter implements FrameWriter {
  private final WavWriter wav;
  private final Audio silence;
  private final long end;
  private long next;

  AudioFileWriter(WavWriter wav, Shape<?> shape, long start, long end) {
    this.wav = wav;
    this.end = end;
    silence = (Audio) shape.newFrame();
    next = start;
  }

  @Override
  public void write(Frame frame) throws IOException {
    padTo(frame.time());
    append((Audio) frame, end);
  }

  @Override
  public void padTo(long time) throws IOException {
    while (next < time) {
      silence.stamp(next, silence.length(), false);
      append(silence, time);
    }
  }

  private void append(Audio block, long until) throws IOException {
    wav.write(block, next, until);
    next = Math.min(until, block.time() + block.length());
  }

  @Override
  public void finish(long end) throws IOException {
    wav.close();
  }
}
