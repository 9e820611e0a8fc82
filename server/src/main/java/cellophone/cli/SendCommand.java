package cellophone.cli;

import cellophone.control.BadMessage;
import cellophone.control.Message;
import cellophone.osc.MessageText;
import cellophone.osc.ServerConnection;
import cellophone.patch.Endpoint;
import cellophone.support.Printable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import picocli.CommandLine.UnmatchedArgumentException;

@Command(
    name = "send",
    description = "Sends an OSC message to a running server, and prints its answers.",
    modelTransformer = SendCommand.NegativeArguments.class)
final class SendCommand extends ClientCommand {
  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(
      index = "0",
      paramLabel = "ADDRESS",
      description = "Such as /cells/rate, or a pattern in quotes.")
  private String address = "";

  @Parameters(
      index = "1..*",
      paramLabel = "ARG",
      description = "Values as in a patch: 12, -6dB, dead, [1, 0.5]. With none, it asks.")
  private List<String> words = new ArrayList<>();

  /** Lets an argument such as {@code -6dB} through, which picocli would take for a flag. */
  static final class NegativeArguments implements CommandLine.IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec spec) {
      spec.parser().unmatchedOptionsArePositionalParams(true);
      return spec;
    }
  }

  @Override
  void talkTo(Endpoint server) throws BadMessage, IOException {
    rejectUnknownFlags();
    try (ServerConnection connection = new ServerConnection(server)) {
      for (Message answer : connection.requestAndHangUp(MessageText.parse(address, words))) {
        // The status is printed bare, so that it can be piped to a JSON tool.
        out()
            .println(
                answer.address().equals("/server/status") && answer.arguments().size() == 1
                    ? Printable.of(answer.arguments().get(0).toString())
                    : MessageText.format(answer));
      }
    }
  }

  /** Otherwise a misspelt {@code --to} would send the message to the default server. */
  private void rejectUnknownFlags() {
    CommandLine command = spec.commandLine();
    List<String> unknown =
        command.getParseResult().originalArgs().stream()
            .takeWhile(word -> !word.equals("--"))
            .filter(word -> word.matches("--.+|-\\p{L}{1,2}(=.*)?"))
            .filter(word -> word.equals(address) || words.contains(word))
            .toList();
    if (!unknown.isEmpty()) {
      throw new UnmatchedArgumentException(command, unknown);
    }
  }
}
