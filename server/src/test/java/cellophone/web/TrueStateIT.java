package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.ClusterMachine;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import cellophone.testing.Piece;
import cellophone.testing.TcpRelay;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** What the page says, and what becomes of its notes, when something goes wrong. */
class TrueStateIT {
  private static final String PATCH =
      """
      http: {token: first}
      modules:
        keys: {type: voices, release: 10ms}
        out: {type: output, in: keys}
      """;

  @RegisterExtension static final Page page = new Page();
  @TempDir static Path folder;
  private static Path file;
  private static LivePiece live;
  private static OscClient client;

  @BeforeAll
  static void start() throws Exception {
    file = Files.writeString(folder.resolve("piece.yaml"), PATCH);
    live = LivePiece.ofFile(file, options -> {});
    client = live.client().send("/server/subscribe", "/out/meter");
  }

  @AfterAll
  static void stop() throws Exception {
    if (live != null) {
      client.close();
      live.close();
    }
  }

  private static void awaitSounding(boolean expected) {
    client.drain();
    soon()
        .until(
            () -> {
              client.received();
              return (float) client.next("/out/meter").get(65) > -70 == expected;
            });
  }

  private static Page.Point holdAKey() {
    Page.Point key = page.at("/keys/note", 0.5, 0.9);
    page.press(key);
    awaitSounding(true);
    return key;
  }

  @Test
  void aHeldNoteEndsWithItsKeyboardItsConnectionOrItsTab() throws Exception {
    try (TcpRelay network = new TcpRelay(live.session.httpPort())) {
      page.open(network.url("/?token=first"), 1280, 900);
      Page.Point key = holdAKey();
      // This makes a new card, but leaves the module that holds the note alone.
      Files.writeString(
          file,
          PATCH.replace("10ms", "10ms, gain: {from: wave, range: [-1, 0]}")
              + "  wave: {type: lfo}");
      awaitSounding(false);
      page.release(key);

      key = holdAKey();
      network.cut();
      awaitSounding(false);
      page.release(key);

      page.awaitText("health", "no answer");
      page.enter("scene-name", "lost");
      page.awaitText("toast", "no connection");
      page.awaitValue("scene-name", "lost");
      network.mend();
      page.awaitText("health", "playing");
      assertThat(client.status().get("scenes")).isEmpty();

      key = holdAKey();
      page.browser().get("about:blank");
      awaitSounding(false);
      page.release(key);
    }
  }

  @Test
  void aStallShowsOnListenAndEndsTheNotesOfAPhoneThatHasLeft() throws Exception {
    try (TcpRelay network = new TcpRelay(live.session.httpPort())) {
      page.open(network.url("/?token=first"), 390, 844);
      page.element("listen").click();
      page.awaitAll("#listen", "ariaPressed", "true");
      page.touch(page.at("/keys/note", 0.5, 0.9));
      awaitSounding(true);
      network.stall();
      page.awaitAll("#listen", "ariaPressed", "mixed");
      awaitSounding(false);
      page.lift();
      network.mend();
      page.awaitAll("#listen", "ariaPressed", "true");
    }
  }

  @Test
  void mistakesAreListedAndARefusedTokenIsNamed() throws Exception {
    try (TcpRelay network = new TcpRelay(live.session.httpPort())) {
      page.open(network.url("/?token=first"), 390, 844);
      Files.writeString(file, PATCH + "one: 1\n<b>two</b>: 2\n");
      page.awaitText("problem-count", "2 problems");
      page.awaitAll("#problems li", "textContent.match(/'.*?'/)[0]", "'one'", "'<b>two</b>'");
      page.await("document.documentElement.scrollWidth", 390L);

      Files.writeString(file, PATCH.replace("first", "second"));
      page.awaitText("health", "refused", "http.token");
      Files.writeString(file, PATCH);
      page.awaitText("health", "playing");
    }
  }

  @Test
  void eachMachineOfAClusterIsShownUntilItsPageLosesIt() throws Exception {
    String yaml =
        ClusterMachine.cluster("1s", "hall", "stairs", "attic")
            + "osc: {port: 0}\n"
            + "modules: {cells: {type: voter, rate: 0}}";
    try (ClusterMachine hall = new ClusterMachine(Piece.patchOn("hall", yaml));
        ClusterMachine stairs = new ClusterMachine(Piece.patchOn("stairs", yaml))) {
      hall.session();
      page.open("http://127.0.0.1:" + stairs.session().httpPort(), 1280, 900);
      soon()
          .ignoreExceptions()
          .untilAsserted(
              () ->
                  assertThat(page.element("machines").getText())
                      .contains(
                          "attic away",
                          "stairs (this one)",
                          "leading",
                          "in step",
                          "offset 0.0 ms"));
      page.screenshot("machines");

      // The server answers the page's question before the cluster has agreed on its change.
      page.element("/cells/edges").sendKeys("dead");
      page.awaitAll(".row.changed select", "value", "dead");
    }
    page.awaitText("machines", "stairs (this one) no answer", "hall unknown");
  }
}
