package cellophone.cli;

import cellophone.api.TextFiles;
import cellophone.cluster.Cluster;
import cellophone.live.LiveSession;
import cellophone.patch.BadPatch;
import cellophone.patch.ClusterSettings;
import cellophone.patch.Patch;
import java.io.IOException;
import java.nio.file.Path;
import java.text.Normalizer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make a run one machine of a cluster. */
final class ClusterOptions {
  static final String SECRET_VARIABLE = "CELLOPHONE_SECRET";
  private static final int SHORTEST_SECRET = 12;

  @Option(
      names = "--node",
      paramLabel = "NAME",
      description =
          "This machine's name in the patch's cluster. Without it, one process plays all rooms.")
  private @Nullable String name;

  @Option(
      names = "--secret",
      paramLabel = "FILE",
      description =
          "Holds the secret that the machines share. By default it is in " + SECRET_VARIABLE + ".")
  private @Nullable Path secret;

  boolean isGiven() {
    return name != null;
  }

  void applyTo(PatchOptions source) {
    source.alias("--node", ClusterSettings.LOCAL_MACHINE_ADDRESS, name);
  }

  /** Gives the options their cluster, if there is a name. */
  void join(Patch patch, LiveSession.Options options) throws BadPatch {
    if (name == null) {
      if (secret != null) {
        throw Flags.mistake("--secret", "it is for a machine of a cluster, which --node names");
      }
      return;
    }
    String shared = secret().strip();
    if (shared.isEmpty() && secret == null && Cluster.needsSecret(patch)) {
      throw Flags.mistake(
          "--node " + name,
          "beyond loopback the machines need a secret; put the same long text in a file on each, and give it with --secret FILE");
    } else if (shared.length() < SHORTEST_SECRET && (secret != null || !shared.isEmpty())) {
      throw Flags.mistake(
          secret == null ? SECRET_VARIABLE : "--secret " + secret,
          "a secret has at least 12 characters");
    }
    options.cluster =
        new Cluster(patch, Normalizer.normalize(shared, Normalizer.Form.NFC), Main.release());
  }

  private String secret() throws BadPatch {
    try {
      return secret == null
          ? System.getenv().getOrDefault(SECRET_VARIABLE, "")
          : TextFiles.read(secret, 1 << 20);
    } catch (IOException e) {
      throw Flags.mistake("--secret " + secret, "cannot read it: " + TextFiles.reason(e));
    }
  }
}
