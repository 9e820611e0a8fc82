package cellophone.ffmpeg;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds and starts the user's ffmpeg. */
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

  /** A run that reads no keys, prints only errors, and writes no report of its own. */
  static ProcessBuilder builder(File program, List<String> arguments) {
    List<String> command = new ArrayList<>(List.of(program.getPath(), "-nostdin", "-v", "error"));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().remove("FFREPORT");
    return builder;
  }
}
