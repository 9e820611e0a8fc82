package cellophone.web;

import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Page;
import cellophone.testing.ShiftedTime;
import cellophone.testing.TcpRelay;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The staff's page, on a phone. */
class StaffIT {
  @RegisterExtension static final Page page = new Page();

  @Test
  void theStaffOpenCloseSetTheVolumeAndChooseAScene() throws Exception {
    ShiftedTime time = new ShiftedTime().set(Instant.parse("2027-03-02T02:00:00Z"));
    try (LivePiece live = new LivePiece(StaffPageTest.PATCH, null, time);
        OscClient client = live.client();
        TcpRelay network = new TcpRelay(live.session.httpPort())) {
      page.visit(network.url("/server/staff?token=desk"), 390, 844);
      page.awaitText("state", "Playing");
      page.awaitText("next", "It closes at 18:00.");
      page.awaitText("health", "All is well");
      page.awaitAll("#scene-buttons button", "textContent", "calm");
      page.screenshot("staff");

      Page.Point from = page.at("level", 0.2, 0.5);
      page.touch(from, from.plus(0, -30), from.plus(5, -60)).lift();
      page.tap("quieter");
      soon().until(() -> client.ask("/server/gain").equals(-1f));
      from = page.at("level", 0.9, 0.5);
      page.touch(from, from.plus(-30, 0), from.plus(-270, 0)).lift();
      soon().until(() -> client.ask("/server/gain").equals(-20f));
      page.awaitText("percent", "0 %");

      page.tap("scene-buttons");
      soon().until(() -> (float) client.ask("/hum/gain") < -1);

      page.tap("switch");
      page.awaitText("next", "Closed by hand. It opens on Friday at 10:00.");
      soon().until(() -> live.engine().openness() == 0);
      page.screenshot("staff-closed");

      page.open(live.url("/?token=artist"), 390, 844);
      page.awaitText("health", "held closed", "opens on Fri at 10:00");
      page.visit(network.url("/server/staff"), 390, 844);
      page.awaitText("switch", "Open now");
      page.tap("switch");
      soon().until(() -> live.engine().openness() == 1);

      network.cut();
      page.awaitText("state", "No answer");
      assertThat(page.element("switch").isDisplayed()).isFalse();
      network.mend();
      page.awaitText("state", "Playing");
    }
  }
}
