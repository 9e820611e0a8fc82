package cellophone.cli;

import cellophone.control.BadMessage;
import cellophone.patch.BadPatch;
import cellophone.patch.Endpoint;
import cellophone.patch.EndpointType;
import cellophone.support.Printable;
import java.io.IOException;
import picocli.CommandLine.Option;

/** A command that talks to a running server. If the server refuses, it says why and exits 1. */
abstract class ClientCommand extends Subcommand {
  private static final int DEFAULT_PORT = 9000;

  @Option(
      names = "--to",
      paramLabel = "HOST:PORT",
      description = "The server's OSC address, or a part of it. By default ${DEFAULT-VALUE}.")
  private String to = "127.0.0.1:" + DEFAULT_PORT;

  abstract void talkTo(Endpoint server) throws BadPatch, BadMessage, IOException;

  @Override
  public final Integer call() throws BadPatch, IOException {
    try {
      talkTo(Flags.read("--to", to, EndpointType.withUsualPort(DEFAULT_PORT)::read));
      return 0;
    } catch (BadMessage e) {
      err().println(Printable.of((e.address().isEmpty() ? "" : e.address() + ": ") + e.why()));
      return 1;
    }
  }
}
