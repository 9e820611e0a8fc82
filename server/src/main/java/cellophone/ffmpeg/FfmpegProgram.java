package cellophone.ffmpeg;

import java.io.File;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the user's ffmpeg. */
public final class FfmpegProgram {
  private FfmpegProgram() {}

  public static String searchPath() {
    return System.getenv().getOrDefault("PATH", System.getenv().getOrDefault("Path", ""));
  }

  /** Skips relative entries, which would run a program that came in the piece's folder. */
  public static Optional<File> find(String searchPath) {
    return Stream.of(searchPath.split(File.pathSeparator, -1))
        .map(File::new)
        .filter(File::isAbsolute)
        .flatMap(each -> Stream.of(new File(each, "ffmpeg"), new File(each, "ffmpeg.exe")))
        .filter(each -> each.isFile() && each.canExecute())
        .findFirst();
  }
}
