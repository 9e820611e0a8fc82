package cellophone.render;

import cellophone.api.Audio;
import cellophone.api.Frame;
import cellophone.api.Shape;
import cellophone.api.Values;
import cellophone.engine.Engine;
import cellophone.engine.TempoMap;
import cellophone.formats.LoadedFile;
import cellophone.patch.AudioSettings;
import cellophone.patch.PortRef;
import cellophone.stream.Pcm;
import cellophone.stream.WavWriter;
import cellophone.support.OutputFiles;
import cellophone.support.Resources;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Writes every frame of a port during a render. The file's name chooses the format. If a rebuild
 * gives the port a shape that the file cannot hold, the frames go to a numbered file beside it.
 */
public final class Dump implements Closeable {
  /** One of the files, with the shape of the frames for which it was opened. */
  private record Part(Path file, Shape<?> shape, FrameWriter writer) {
    boolean canHold(Shape<?> other) {
      String extension = LoadedFile.extension(file);
      return extensions(other).contains(extension)
          && switch (extension) {
            case "wav" -> other.channels() == shape.channels();
            case "csv" -> other.size() == shape.size();
            default -> true;
          };
    }
  }

  private final Path file;
  private final PortRef port;
  private final AudioSettings audio;
  private final Pcm format;
  private final TempoMap tempo;
  private final long start;
  private final long end;
  private final Resources writers = new Resources();
  private final List<Part> parts = new ArrayList<>();
  private final List<String> notices = new ArrayList<>();
  private final PortFollower follower;

  /** Null while the patch has no such port. */
  private @Nullable Part current;

  private volatile @Nullable IOException failure;

  /** Must be made before the engine starts. Frames from the sample {@code end} on are left out. */
  Dump(Path file, PortRef port, Engine engine, Pcm format, long end) throws IOException {
    this.file = file;
    this.port = port;
    this.format = format;
    this.end = end;
    audio = engine.patch().audio();
    start = engine.time();
    tempo = engine.tempo();
    current = open(file, engine.patch().shape(port));
    follower = new PortFollower(engine, patch -> port, end, new Listener());
  }

  /** Why such frames cannot go into such a file; empty if they can. */
  public static Optional<String> formatError(Path file, Shape<?> shape) {
    List<String> fitting = extensions(shape);
    return fitting.contains(LoadedFile.extension(file))
        ? Optional.empty()
        : Optional.of(
            "it gives %s, so the file must end in .%s"
                .formatted(shape.kindName(), String.join(" or .", fitting)));
  }

  /** The formats that hold such frames, the most general first. */
  private static List<String> extensions(Shape<?> shape) {
    return switch (shape.kindName()) {
      case "audio" -> List.of("wav");
      case "grid" -> List.of("jsonl", "png");
      case "values" -> List.of("jsonl", "csv");
      case "notes" -> List.of("jsonl", "mid");
      default -> List.of("jsonl");
    };
  }

  private Part open(Path path, Shape<?> shape) throws IOException {
    FrameWriter writer =
        switch (LoadedFile.extension(path)) {
          case "wav" ->
              new AudioFileWriter(
                  new WavWriter(path, audio.rate(), shape.channels(), format, end - start),
                  shape,
                  start,
                  end);
          case "mid" -> new MidiFileWriter(OutputFiles.stream(path), tempo, start);
          case "png" -> new GridImageWriter(path, shape);
          case "csv" -> new CsvWriter(OutputFiles.stream(path));
          default -> new JsonLinesWriter(OutputFiles.stream(path), shape);
        };
    writers.add((Closeable) () -> writer.finish(end));
    Part part = new Part(path, shape, writer);
    parts.add(part);
    return part;
  }

  /** The first numbered name that is free, so that no file is lost which the user did not name. */
  private Path numberedFile(Shape<?> shape) {
    String own = LoadedFile.extension(file);
    String extension = extensions(shape).contains(own) ? own : extensions(shape).get(0);
    String name = file.getFileName().toString();
    String stem = name.substring(0, name.length() - own.length() - 1);
    if (own.equals("png")) {
      stem = GridImageWriter.NUMBER.matcher(stem).replaceFirst("frames");
    }
    for (int number = 2; ; number++) {
      Path path = file.resolveSibling("%s-%03d.%s".formatted(stem, number, extension));
      if (!Files.exists(path)) {
        return path;
      }
    }
  }

  private void changePort(@Nullable Shape<?> shape, long time) throws IOException {
    Part before = current;
    if (before != null) {
      before.writer.endNotes(time);
    }
    String subject =
        "At %.2f s '%s.%s'"
            .formatted((double) (time - start) / audio.rate(), port.module(), port.port());
    if (shape == null) {
      current = null;
      notices.add(subject + " is gone, so " + file + " gets no frames unless it comes back.");
      return;
    }
    Part part = parts.stream().filter(each -> each.canHold(shape)).findFirst().orElse(null);
    part = part != null ? part : open(numberedFile(shape), shape);
    part.writer.begin(shape);
    current = part;
    if (!part.equals(before)) {
      notices.add(
          "%s %s %s%s; its frames go to %s."
              .formatted(
                  subject,
                  before == null ? "is back with" : "changes to",
                  describe(shape),
                  part.file.equals(file) ? "" : ", which " + file + " cannot hold",
                  part.file));
    }
  }

  private static String describe(Shape<?> shape) {
    if (shape.kind() == Audio.class) {
      return shape.channels() + (shape.channels() == 1 ? " channel" : " channels") + " of audio";
    } else if (shape.kind() == Values.class) {
      return shape.size() + (shape.size() == 1 ? " value" : " values");
    }
    return shape.kindName().equals("grid") ? "a grid" : shape.kindName();
  }

  /** Keeps a failure for the rendering thread, since a stage cannot throw it. */
  private final class Listener implements PortFollower.Listener {
    @Override
    public void onPort(@Nullable Shape<?> shape, long time) {
      try {
        if (failure == null) {
          changePort(shape, time);
        }
      } catch (IOException e) {
        failure = e;
      }
    }

    @Override
    public void onFrame(Frame frame) {
      try {
        if (failure == null && current != null) {
          current.writer.write(frame);
        }
      } catch (IOException e) {
        failure = e;
      }
    }
  }

  /** Must be called after each block, with the first sample of the next. */
  void afterBlock(long next) throws IOException {
    follower.afterBlock(next);
    throwFailure();
  }

  /** Called once the last block has been played, to make every WAV file as long as the render. */
  void complete() throws IOException {
    for (Part part : parts) {
      part.writer.padTo(end);
    }
  }

  /** A sentence for each time that the port went, came back or moved to another file. */
  List<String> notices() {
    return notices;
  }

  private void throwFailure() throws IOException {
    IOException failed = failure;
    if (failed != null) {
      throw failed;
    }
  }

  /** May be called only once the engine has stopped. */
  @Override
  public void close() throws IOException {
    writers.close();
    throwFailure();
  }
}
