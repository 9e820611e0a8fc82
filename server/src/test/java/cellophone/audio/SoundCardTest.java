package cellophone.audio;

import static org.assertj.core.api.Assertions.assertThat;

import cellophone.support.TimeSource;
import cellophone.testing.FakeCard;
import cellophone.testing.LivePiece;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SoundCardTest {
  private static final String PATCH =
      "modules: {cells: {type: cyclic}, tone: {type: oscillator, waveform: sine}, out: {type: output, in: tone}}";

  @ParameterizedTest
  @EnumSource(value = FakeCard.State.class, names = "WELL", mode = EnumSource.Mode.EXCLUDE)
  void thePiecePlaysOnWithoutItsCardAndFadesBackIn(FakeCard.State failure) throws Exception {
    FakeCard card = new FakeCard(0);
    try (LivePiece live = new LivePiece(PATCH, card, TimeSource.SYSTEM);
        OscClient client = live.client()) {
      assertThat(live.get("/health")).startsWith("200");
      card.state = failure;
      live.awaitProblem("goes on looking for a card");
      assertThat(live.get("/health")).startsWith("503");
      assertThat(live.get("/metrics")).contains("\ncellophone_sound_card 0\n");
      int generation = client.send("/server/subscribe", "/cells/grid").next("/cells/show").whole(0);
      LivePiece.soon().until(() -> client.next("/cells/show").whole(0) > generation + 10);

      List<Float> samples = Collections.synchronizedList(new ArrayList<>());
      card.firstChannel = (sample, nanos) -> samples.add(sample);
      card.state = FakeCard.State.WELL;
      live.awaitWell();
      LivePiece.soon().until(() -> samples.size() > Piece.RATE / 2);
      card.firstChannel = (sample, nanos) -> {};
      List<Float> back = List.copyOf(samples).stream().dropWhile(sample -> sample == 0).toList();
      assertThat(back.subList(0, 100)).allMatch(sample -> Math.abs(sample) < 0.05);
      assertThat(back).anyMatch(sample -> sample > 0.1);
      card.state = failure;
      live.awaitProblem("goes on looking for a card");
    } finally {
      card.state = FakeCard.State.WELL;
    }
  }

  @Test
  void aCardIsFoundByNameAtAnyIndexAndNoOtherIsOpened() throws Exception {
    FakeMixers.plugged = List.of("Onboard [plughw:0,0]");
    try (LivePiece live =
        new LivePiece("audio: {device: scarlett}\n" + PATCH, new JavaSound(), TimeSource.SYSTEM)) {
      live.awaitProblem("there is no sound card 'scarlett'");
      FakeMixers.plugged = List.of("Onboard [plughw:0,0]", "Scarlett [plughw:1,0]");
      LivePiece.soon().until(() -> live.health().device().equals("Scarlett [plughw:1,0]"));
      FakeMixers.plugged = List.of("Scarlett [plughw:0,0]", "Onboard [plughw:1,0]");
      LivePiece.soon().until(() -> live.health().device().equals("Scarlett [plughw:0,0]"));
      assertThat(FakeMixers.OPENED).noneMatch(name -> name.startsWith("Onboard"));
    } finally {
      FakeMixers.plugged = List.of();
    }
  }
}
