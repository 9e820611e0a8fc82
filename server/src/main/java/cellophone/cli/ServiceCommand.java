package cellophone.cli;

import cellophone.api.Types;
import cellophone.patch.BadPatch;
import cellophone.patch.Patch;
import cellophone.service.ServiceManager;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "service",
    description = "Prints a unit that plays a patch from boot on, and restarts it.")
final class ServiceCommand extends Subcommand {
  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--for",
      paramLabel = "systemd|launchd|windows",
      description = "By default, this system's.")
  private @Nullable String system;

  @Option(
      names = "--state",
      paramLabel = "DIR",
      description = "By default, a folder beside the patch.")
  private @Nullable Path state;

  @Parameters(
      index = "1..*",
      paramLabel = "-- FLAG",
      description = "More flags for run, such as -- --listen 0.0.0.0.")
  private List<String> more = new ArrayList<>();

  @Override
  public Integer call() throws BadPatch {
    ServiceManager manager =
        system == null
            ? ServiceManager.ofThisSystem()
            : Flags.read("--for", system, Types.choice(ServiceManager.class)::read);
    Patch patch = source.load(err());
    Path file = source.file().toAbsolutePath().normalize();
    Path folder =
        state == null
            ? file.resolveSibling(patch.title() + ".state")
            : state.toAbsolutePath().normalize();
    List<String> flags = new ArrayList<>(List.of(file.toString(), "--state", folder.toString()));
    if (manager != ServiceManager.SYSTEMD) {
      flags.addAll(List.of("--log", folder.resolve("log.txt").toString()));
    }
    flags.addAll(source.flags());
    flags.addAll(more);
    // A mistake is better found now than at the next boot.
    new CommandLine(new RunCommand())
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .parseArgs(flags.toArray(String[]::new));
    List<String> command =
        Stream.concat(Stream.of(Main.launcher(), "run"), flags.stream()).toList();
    Map<String, String> environment =
        new TreeMap<>(Map.of("JAVA_HOME", System.getProperty("java.home", "")));
    Optional.ofNullable(System.getenv("CELLOPHONE_OPTS"))
        .ifPresent(options -> environment.put("CELLOPHONE_OPTS", options));
    if (manager == ServiceManager.LAUNCHD) {
      // launchd's own path lacks the folders where Homebrew and MacPorts put ffmpeg.
      environment.put(
          "PATH", "/usr/bin:/bin:/usr/sbin:/sbin:/opt/homebrew/bin:/usr/local/bin:/opt/local/bin");
    }
    String here = Path.of("").toAbsolutePath().toString();
    for (String word :
        Stream.of(command, environment.values(), List.of(here))
            .flatMap(Collection::stream)
            .toList()) {
      if (word.chars().anyMatch(Character::isISOControl)) {
        throw Flags.mistake(
            word,
            "a service cannot take a name with a line break or another control character in it");
      }
    }
    out().print(manager.unitFile(patch.title(), command, here, environment));
    return 0;
  }
}
