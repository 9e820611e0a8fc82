package cellophone.bench;

import static java.util.stream.Collectors.joining;

import cellophone.api.Place;
import cellophone.patch.BadPatch;
import cellophone.patch.Catalog;
import cellophone.patch.Patch;
import cellophone.patch.PatchReader;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Checks a patch of 1,000 modules that come of one group, beside the same patch written out. */
record GroupsJob(Workspace workspace) implements Job {
  private static final int COPIES = 200;
  private static final int PEER_RUNS = 20;
  private static final Catalog CATALOG = Catalog.load();
  private static final String GROUPED =
      """
      groups:
        tree:
          takes: {place: 1, pitch: 110Hz}
          modules:
            cells: {type: voter, width: 16, height: 16, rate: "= 10 + place / 10"}
            bins:  {type: histogram, in: cells}
            tones: {type: partials, in: bins, fundamental: {from: pitch}}
            voice: {type: additive, in: tones}
            out:   {type: output, in: voice}
      modules:
        wood: {type: tree, copies: %d, place: n, pitch: "= 55 + n"}
      """
          .formatted(COPIES);
  private static final String TREE =
      """
        cells%1$d: {type: voter, width: 16, height: 16, rate: %2$s}
        bins%1$d:  {type: histogram, in: cells%1$d}
        tones%1$d: {type: partials, in: bins%1$d, fundamental: %3$d}
        voice%1$d: {type: additive, in: tones%1$d}
        out%1$d:   {type: output, in: voice%1$d}
      """;
  private static final String WRITTEN =
      IntStream.rangeClosed(1, COPIES)
          .mapToObj(n -> TREE.formatted(n, 10 + n / 10.0, 55 + n))
          .collect(joining("", "modules:\n", ""));

  @Override
  public double ours() throws IOException {
    return check(GROUPED, "wood7/tones");
  }

  @Override
  public List<Peer> peers() {
    return List.of(
        new Peer(
            "written out",
            1,
            () -> {
              double seconds = 0;
              for (int run = 0; run < PEER_RUNS; run++) {
                seconds += check(WRITTEN, "tones7");
              }
              return seconds / PEER_RUNS;
            }));
  }

  /** In wall-clock seconds, since modules are declared on a thread of their own. */
  private double check(String yaml, String seventh) throws IOException {
    try {
      long began = System.nanoTime();
      Patch patch =
          new PatchReader(CATALOG).read(yaml, Place.of("bench", workspace.folder()), List.of());
      double seconds = (System.nanoTime() - began) * 1e-9;
      if (!Objects.equals(patch.module(seventh).setting("fundamental"), 62.0)) {
        throw new IOException("the seventh copy has the wrong pitch");
      }
      return seconds;
    } catch (BadPatch e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  @Override
  public double work() {
    return 5 * COPIES;
  }

  @Override
  public String remarks() {
    return "modules checked";
  }
}
