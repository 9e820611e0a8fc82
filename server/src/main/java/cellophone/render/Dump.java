package cellophone.render;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.NumberType;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.engine.Tap;
import cellophone.formats.LoadedFile;
import cellophone.patch.AudioSettings;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.support.OutputFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Writes every frame of a port during a render. The file's name chooses the format. */
public final class Dump implements Tap, Closeable {
  private final FrameWriter writer;
  private final long end;
  private volatile @Nullable IOException failure;

  private Dump(FrameWriter writer, long end) {
    this.writer = writer;
    this.end = end;
  }

  /** Why such frames cannot go into such a file; empty if they can. */
  public static Optional<String> formatError(Path file, Shape<?> shape) {
    List<String> fitting =
        switch (shape.kindName()) {
          case "audio" -> List.of("wav");
          case "grid" -> List.of("jsonl", "png");
          case "values" -> List.of("jsonl", "csv");
          case "notes" -> List.of("jsonl", "mid");
          default -> List.of("jsonl");
        };
    return fitting.contains(LoadedFile.extension(file))
        ? Optional.empty()
        : Optional.of(
            "it gives "
                + shape.kindName()
                + ", so the file must end in ."
                + String.join(" or .", fitting));
  }

  /** Frames from {@code end} on are left out. */
  public static Dump open(
      Path file, Shape<?> shape, AudioSettings audio, Pcm format, long start, long end)
      throws IOException {
    FrameWriter writer =
        switch (LoadedFile.extension(file)) {
          case "wav" ->
              sound(new WavWriter(file, audio.rate(), shape.channels(), format, end - start), end);
          case "mid" -> new MidiFileWriter(OutputFiles.stream(file), audio.rate(), start);
          case "png" -> new GridImageWriter(file, shape);
          case "csv" -> table(new OutputStreamWriter(OutputFiles.stream(file), UTF_8));
          default -> new JsonLinesWriter(OutputFiles.stream(file), shape);
        };
    return new Dump(writer, end);
  }

  private static FrameWriter sound(WavWriter wav, long end) {
    return new FrameWriter() {
      @Override
      public void write(Frame frame) throws IOException {
        wav.write((Audio) frame, 0, end);
      }

      @Override
      public void finish(long end) throws IOException {
        wav.close();
      }
    };
  }

  private static FrameWriter table(Writer text) {
    return new FrameWriter() {
      @Override
      public void write(Frame frame) throws IOException {
        text.write(
            Arrays.stream(((Values) frame).array())
                .mapToObj(Dump::cell)
                .collect(joining(",", "", "\n")));
      }

      @Override
      public void finish(long end) throws IOException {
        text.close();
      }
    };
  }

  private static String cell(double value) {
    return Double.isFinite(value) && (value == 0 || Math.abs(value) > 1e-9)
        ? NumberType.format(value)
        : Double.toString(value);
  }

  @Override
  public void onFrame(Frame frame) {
    try {
      if (failure == null && frame.time() < end) {
        writer.write(frame);
      }
    } catch (IOException e) {
      failure = e;
    }
  }

  /** Throws what has stopped the writing, if anything has. */
  public void check() throws IOException {
    IOException failed = failure;
    if (failed != null) {
      throw failed;
    }
  }

  /** Only once the engine has stopped. */
  @Override
  public void close() throws IOException {
    writer.finish(end);
    check();
  }
}
