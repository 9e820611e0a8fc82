package cellophone.control;

import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Refusal;
import cellophone.patch.Patch;
import cellophone.support.Json;
import java.io.IOException;
import java.util.List;

/**
 * When a rule has fired, and when its messages are due.
 *
 * @param rank how many other rules have fired on that sample before it
 * @param due the sample at which they land, or a lookahead before it if they concern the control
 *     stage
 */
public record FiringTime(long fired, int rank, long due) {
  /** A patch is too short to have more rules than these bits can count. */
  private static final int RANK_BITS = 16;

  /** A number that grows with each firing, and is the same on every machine of a cluster. */
  public long serial() {
    return fired << RANK_BITS | rank;
  }

  public List<Long> toJson() {
    return List.of(fired, (long) rank, due);
  }

  public static FiringTime fromJson(Json.Value json) throws IOException {
    return new FiringTime(
        json.get(0).integer(), (int) json.get(1).integer(), json.get(2).integer());
  }

  /** Makes what is committed through the other delivery land at this time, or count as late. */
  public Committer.Delivery through(Committer.Delivery other) {
    return new Committer.Delivery() {
      @Override
      public CommandBatch admit(Patch patch, List<Command> commands) throws Refusal {
        return other.admit(patch, commands);
      }

      @Override
      public long soonest() {
        return other.soonest();
      }

      @Override
      public void send(CommandBatch batch, long notBefore) {
        long time = due + (batch.needsControlStage() ? batch.patch().audio().lookahead() : 0);
        batch.markFired(fired, time);
        other.send(batch, time);
      }

      @Override
      public void sendWithRebuild(CommandBatch batch, long notBefore) {
        long time = due + batch.patch().audio().lookahead();
        batch.markFired(fired, time);
        other.sendWithRebuild(batch, time);
      }

      @Override
      public void storeScene(String name) throws Refusal {
        other.storeScene(name);
      }
    };
  }
}
