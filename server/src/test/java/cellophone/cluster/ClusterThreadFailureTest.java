package cellophone.cluster;

import static cellophone.cluster.ClusterTest.assertSameState;
import static cellophone.cluster.ClusterTest.awaitWidth;
import static cellophone.testing.LivePiece.soon;
import static org.assertj.core.api.Assertions.assertThat;

import cellophone.control.BadMessage;
import cellophone.control.Controller;
import cellophone.control.EchoFilter;
import cellophone.control.Message;
import cellophone.support.SupervisedThread;
import cellophone.testing.ClusterMachine;
import cellophone.testing.OscClient;
import cellophone.testing.Piece;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The cluster's threads throw on the leader, a, and on the follower, b. */
class ClusterThreadFailureTest {
  private static final List<String> THREADS =
      List.of("cluster", "cluster-connect", "cluster-send", "cluster-fetch");

  private final Speaker speakerA = new Speaker();
  private final Speaker speakerB = new Speaker();

  private static ClusterMachine machine(String name, String yaml, Speaker speaker) {
    return new ClusterMachine(Piece.patchOn(name, yaml), "", "1", speaker::plugInto);
  }

  private static List<SupervisedThread> threads(ClusterMachine machine) {
    return machine.engine().health().supervisor().threads().stream()
        .filter(thread -> thread.name().startsWith("cluster"))
        .toList();
  }

  private static void awaitProblem(ClusterMachine machine, String thread, String cause) {
    soon()
        .untilAsserted(
            () ->
                assertThat(machine.engine().health().problems())
                    .anyMatch(each -> each.contains("'" + thread + "'") && each.contains(cause)));
  }

  @Test
  void eachThreadIsNamedAndComesBackAndTheMachinesStayInStep() throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + ClusterTest.CELLS;
    try (ClusterMachine a = machine("a", yaml, speakerA);
        OscClient first = a.client();
        ClusterMachine b = machine("b", yaml, speakerB);
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      for (ClusterMachine machine : List.of(a, b)) {
        assertThat(threads(machine))
            .extracting(SupervisedThread::name)
            .containsExactlyInAnyOrderElementsOf(THREADS);
        for (SupervisedThread thread : threads(machine)) {
          thread.inject(
              () -> {
                throw new IllegalStateException("a bug");
              });
          awaitProblem(machine, thread.name(), "a bug");
          thread.inject(
              () -> {
                throw new OutOfMemoryError("a full heap");
              });
          awaitProblem(machine, thread.name(), "a full heap");
        }
      }

      second.send("/tone/frequency", 300);
      speakerA.awaitTone(300);
      speakerB.awaitTone(300);
      first.send("/tone/frequency", 400);
      speakerB.awaitTone(400);
      ClusterMachine.awaitInStep(second, 2);
      assertSameState(a, b);
      for (ClusterMachine machine : List.of(a, b)) {
        soon().untilAsserted(() -> assertThat(machine.engine().health().problems()).isEmpty());
      }
    }
  }

  /** The throw comes after the first of three commands of one stamp. */
  @ParameterizedTest
  @ValueSource(strings = {"a", "b"})
  void aMachineThatThrowsHalfwayThroughAStampGetsTheRestFromAnother(String name) throws Exception {
    String yaml = ClusterMachine.cluster("500ms", "a", "b") + ClusterTest.CELLS;
    try (ClusterMachine a = machine("a", yaml, speakerA);
        OscClient first = a.client();
        ClusterMachine b = machine("b", yaml, speakerB);
        OscClient second = b.client()) {
      ClusterMachine.awaitInStep(second, 2);
      ClusterMachine failing = name.equals("a") ? a : b;
      Controller controller = failing.session().controller();
      // Taking the other's commands must not cost it a scene that only it has.
      controller.committer().storeScene("own", Map.of("/tone/frequency", 700.0));
      threads(failing).stream()
          .filter(thread -> thread.name().equals("cluster"))
          .findFirst()
          .orElseThrow()
          // What is proposed on the cluster thread itself goes out as one bundle.
          .inject(
              () -> {
                send(
                    controller,
                    Message.of("/cells/rate", 30),
                    (address, value) -> {
                      throw new OutOfMemoryError("a full heap");
                    });
                send(controller, Message.of("/tone/frequency", 500), EchoFilter.NONE);
                send(controller, Message.of("/cells/width", 30), EchoFilter.NONE);
              });
      awaitProblem(failing, "cluster", "a full heap");

      speakerA.awaitTone(500);
      speakerB.awaitTone(500);
      awaitWidth(first, 30);
      awaitWidth(second, 30);
      (name.equals("a") ? second : first).send("/server/scene", "own");
      speakerA.awaitTone(700);
      speakerB.awaitTone(700);
      ClusterMachine.awaitInStep(second, 2);
      assertSameState(a, b);
    }
  }

  private static void send(Controller controller, Message message, EchoFilter onApplied) {
    try {
      controller.handle(List.of(message), Controller.NOW, onApplied);
    } catch (BadMessage e) {
      throw new AssertionError(e);
    }
  }
}
