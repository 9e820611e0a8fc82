package cellophone.takes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import cellophone.patch.PortRef;
import cellophone.render.Preview;
import cellophone.support.Json;
import cellophone.support.OutputFiles;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A page with its clips and pictures, which a browser opens straight from the folder. */
public final class ReportFolder implements Closeable {
  private static final String GENERATOR = "<meta name=\"generator\" content=\"cellophone\">";
  private static final String MEDIA = "media";
  private static final String CLIP = "-clip.wav";
  private static final String SPECTROGRAM = "-spectrogram.png";
  private static final String CELLS = "-cells.png";

  private final Path folder;
  private final FileChannel lock;

  /**
   * Makes the folder, or clears the report that it holds, so that a folder which cannot be written
   * fails before any work is done. Other files stay, and another program's page is refused. So is a
   * folder that another run has not closed yet.
   */
  public ReportFolder(Path folder) throws IOException {
    this.folder = folder;
    boolean hasReport = hasReport();
    lock = OutputFiles.channel(folder.resolve(".lock"));
    if (!OutputFiles.tryLock(lock)) {
      throw new IOException(
          "another Cellophone is writing its report in "
              + folder
              + "; wait, or choose another folder");
    }
    try {
      if (hasReport) {
        removeMedia("*");
      }
      writePage("Unfinished", Html.of("<p>This report is not finished.</p>"));
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** A page is empty for a moment while another run writes it. */
  private boolean hasReport() throws IOException {
    if (!Files.isRegularFile(page())) {
      return false;
    }
    try (InputStream in = Files.newInputStream(page())) {
      String start = new String(in.readNBytes(512), UTF_8);
      if (!start.isEmpty() && !start.contains(GENERATOR)) {
        throw new IOException(page() + " is no report, and would be lost; choose another folder");
      }
    }
    return true;
  }

  public Path page() {
    return folder.resolve("index.html");
  }

  /**
   * Attach it to a render, to get the files that {@link #show} refers to.
   *
   * @param name of the take, in letters, digits and hyphens
   * @param grid null for the patch's first
   */
  public Preview.Request preview(String name, @Nullable PortRef grid, long clipFrom, long samples) {
    return new Preview.Request(
        media(name + CLIP),
        media(name + SPECTROGRAM),
        media(name + CELLS),
        grid,
        clipFrom,
        samples);
  }

  /** The cells, the spectrogram and the player of a take, as far as its render has left them. */
  public Html show(String name) {
    return Html.of(
        "<div class=\"preview\">%s%s%s</div>",
        ifPresent(name + CELLS, "<img src=\"%s\" alt=\"The last cells\" class=\"cells\">"),
        ifPresent(name + SPECTROGRAM, "<img src=\"%s\" alt=\"Spectrogram\" class=\"spectrogram\">"),
        ifPresent(name + CLIP, "<audio src=\"%s\" controls preload=\"none\"></audio>"));
  }

  /** Deletes the files of the takes whose names match that glob. */
  public void removeMedia(String names) throws IOException {
    if (Files.isDirectory(folder.resolve(MEDIA))) {
      String glob = "%s{%s,%s,%s}".formatted(names, CLIP, SPECTROGRAM, CELLS);
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder.resolve(MEDIA), glob)) {
        for (Path file : files) {
          Files.deleteIfExists(file);
        }
      }
    }
  }

  /**
   * Writes the page, with {@code report.css} and {@code report.js} in it.
   *
   * @param resources more styles and scripts from beside those, such as {@code rehearsal.css}
   */
  public void writePage(String title, Html body, String... resources) throws IOException {
    Html assets =
        Html.join(
            Stream.concat(Stream.of("report.css", "report.js"), Stream.of(resources))
                .map(ReportFolder::inline));
    write(
        page(),
        Html.of(
                "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\">"
                    + GENERATOR
                    + "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">"
                    + "<title>%s</title>\n%s\n<body>%s</body></html>",
                title,
                assets,
                body)
            .toString());
  }

  /** Takes maps, lists, strings, finite numbers and booleans. */
  public void writeJson(String name, Object value) throws IOException {
    write(folder.resolve(name), Json.indented(value));
  }

  private Path media(String file) {
    return folder.resolve(MEDIA).resolve(file);
  }

  private Html ifPresent(String file, String template) {
    return Files.exists(media(file)) ? Html.of(template, MEDIA + "/" + file) : Html.NONE;
  }

  /** A page that is opened from a folder may not load modules, so they are written into it. */
  private static Html inline(String resource) {
    try (InputStream in = requireNonNull(ReportFolder.class.getResourceAsStream(resource))) {
      return Html.of(
          resource.endsWith(".css") ? "<style>%s</style>" : "<script type=\"module\">%s</script>",
          Html.trusted(new String(in.readAllBytes(), UTF_8)));
    } catch (IOException e) {
      throw new IllegalStateException(resource + " cannot be read from the jar", e);
    }
  }

  private static void write(Path file, String text) throws IOException {
    OutputFiles.write(file, (text + "\n").getBytes(UTF_8));
  }

  @Override
  public void close() throws IOException {
    lock.close();
  }
}
