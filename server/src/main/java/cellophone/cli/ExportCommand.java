package cellophone.cli;

import cellophone.api.Types;
import cellophone.export.ControlSurface;
import cellophone.export.MaxExport;
import cellophone.export.PdExport;
import cellophone.export.TouchOscExport;
import cellophone.patch.BadPatch;
import cellophone.patch.EndpointType;
import cellophone.patch.Patch;
import cellophone.support.OutputFiles;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Lays out a control surface for a patch.")
final class ExportCommand extends Subcommand {
  private enum Program {
    MAX,
    PD,
    TOUCHOSC
  }

  @Parameters(
      index = "0",
      paramLabel = "max|pd|touchosc",
      description = "The program to lay it out for.")
  private String program = "";

  @Mixin private PatchOptions source = new PatchOptions();

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description = "A .maxpat, .pd or .tosc file.")
  private Path out = Path.of("");

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "Where the server is, for Max and Pd. By default, this machine.")
  private String host = "127.0.0.1";

  @Option(
      names = "--reply-port",
      paramLabel = "N",
      description = "Where Max or TouchOSC listens. By default, the OSC port plus 1.")
  private @Nullable String replyPort;

  @Override
  public Integer call() throws BadPatch, IOException {
    Program chosen = Flags.read("export", program, Types.choice(Program.class)::read);
    Flags.ending(
        "--out", out, chosen == Program.MAX ? "maxpat" : chosen == Program.PD ? "pd" : "tosc");
    Patch patch = source.load(err());
    int port = patch.osc().port();
    ControlSurface surface =
        ControlSurface.of(
            patch,
            Flags.read("--host", host, EndpointType.withUsualPort(port)::read),
            replyPort == null
                ? port % 65_535 + 1
                : Flags.read("--reply-port", replyPort, Types.whole(1, 65_535)::read));
    byte[] bytes =
        switch (chosen) {
          case MAX -> MaxExport.of(surface);
          case PD -> PdExport.of(surface);
          case TOUCHOSC -> TouchOscExport.of(surface);
        };
    OutputFiles.write(out, bytes);
    if (chosen == Program.TOUCHOSC) {
      err()
          .printf(
              "In TouchOSC's connections, send to this machine's port %d and receive on %d. Run the server with --listen 0.0.0.0.%n",
              port, surface.replyPort());
    }
    return 0;
  }
}
