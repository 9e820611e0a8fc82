package cellophone.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import cellophone.patch.BadPatch;
import cellophone.support.Printable;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Exits with 0 when all went well, 2 for a mistake in the patch or the flags, and 1 otherwise. */
@Command(
    name = "cellophone",
    description = "Plays cellular automata and chaotic systems as sound.",
    scope = CommandLine.ScopeType.INHERIT,
    mixinStandardHelpOptions = true,
    versionProvider = Main.Version.class,
    sortOptions = false,
    usageHelpWidth = 100,
    subcommands = {
      RunCommand.class,
      RenderCommand.class,
      ExploreCommand.class,
      RehearseCommand.class,
      CheckCommand.class,
      SendCommand.class,
      WatchCommand.class,
      ModulesCommand.class,
      DevicesCommand.class,
      ExportCommand.class,
      ServiceCommand.class,
      CompletionCommand.class
    })
public final class Main {
  private Main() {}

  public static void main(String[] arguments) {
    Locale.setDefault(Locale.ROOT);
    System.setProperty("java.awt.headless", "true");
    // No library is to deserialize an object. This passes only arrays of numbers, which the MP3
    // decoder keeps its tables in.
    ObjectInputFilter.Config.setSerialFilter(ObjectInputFilter.Config.createFilter("!*"));
    System.exit(execute(writer(System.out), writer(System.err), arguments));
  }

  private static PrintWriter writer(PrintStream stream) {
    // Made directly on the stream, it reports a closed pipe through checkError.
    return new PrintWriter(stream, true, UTF_8);
  }

  /** Runs one command, and returns its exit status. */
  public static int execute(PrintWriter out, PrintWriter err, String... arguments) {
    int status =
        new CommandLine(new Main())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setOverwrittenOptionsAllowed(true)
            .setParameterExceptionHandler(Main::misused)
            .setExecutionExceptionHandler(Main::failed)
            .execute(arguments);
    out.flush();
    err.flush();
    return status;
  }

  private static int misused(ParameterException misuse, String[] arguments) {
    CommandLine command = misuse.getCommandLine();
    if (arguments.length == 0) {
      command.usage(command.getErr());
    } else {
      command.getErr().println(Printable.of(String.valueOf(misuse.getMessage())));
      UnmatchedArgumentException.printSuggestions(misuse, command.getErr());
      command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    }
    return 2;
  }

  private static int failed(Exception failure, CommandLine command, CommandLine.ParseResult parsed)
      throws Exception {
    if (failure instanceof BadPatch) {
      command.getErr().println(failure.getMessage());
      return 2;
    } else if (failure instanceof IOException) {
      command.getErr().println(Printable.of(String.valueOf(failure.getMessage())));
      return 1;
    }
    throw failure;
  }

  /** How the user calls this program, for the command lines that it writes. */
  static String launcher() {
    return System.getProperty("cellophone.launcher", "cellophone");
  }

  static String release() {
    return requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)");
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"cellophone " + release()};
    }
  }
}
