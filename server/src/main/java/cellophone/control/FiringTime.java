package cellophone.control;

import cellophone.engine.Command;
import cellophone.engine.CommandBatch;
import cellophone.engine.Refusal;
import cellophone.patch.GridTime;
import cellophone.patch.Landing;
import cellophone.patch.Patch;
import cellophone.support.Json;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * When a rule has fired, and when its messages are due.
 *
 * @param rank how many other rules have fired on that sample before it
 * @param due the sample at which they land, or a lookahead before it if they concern the control
 *     stage
 * @param landing a later time for them, if the rule has one
 */
public record FiringTime(long fired, int rank, long due, @Nullable Landing landing) {
  public FiringTime(long fired, int rank, long due) {
    this(fired, rank, due, null);
  }

  /** A patch is too short to have more rules than these bits can count. */
  private static final int RANK_BITS = 16;

  /** A number that grows with each firing, and is the same on every machine of a cluster. */
  public long serial() {
    return fired << RANK_BITS | rank;
  }

  /** The sample at which messages to other programs are to be heard. */
  public long heardAt() {
    return landing == null ? due : Math.max(due, landing.sample());
  }

  public List<Object> toJson() {
    List<Object> json = new ArrayList<>(List.of(fired, (long) rank, due));
    if (landing != null) {
      json.add(landing.sample());
      Optional.ofNullable(landing.grid()).ifPresent(grid -> json.add(grid.toJson()));
    }
    return json;
  }

  public static FiringTime fromJson(Json.Value json) throws IOException {
    int size = json.items().size();
    Landing landing =
        size < 4
            ? null
            : new Landing(json.get(3).integer(), size < 5 ? null : GridTime.fromJson(json.get(4)));
    return new FiringTime(
        json.get(0).integer(), (int) json.get(1).integer(), json.get(2).integer(), landing);
  }

  /**
   * Returns the batch's time. For commands that the engine holds, that is when they begin to wait.
   */
  private long mark(CommandBatch batch, boolean needsControlStage) {
    long soonest = due + (needsControlStage ? batch.patch().audio().lookahead() : 0);
    long lands = Math.max(soonest, heardAt());
    batch.markFired(fired, lands);
    return landing == null || landing.grid() == null ? lands : soonest;
  }

  /** Makes what is committed through the other delivery land at this time, or count as late. */
  public Committer.Delivery through(Committer.Delivery other) {
    return new Committer.Delivery() {
      @Override
      public CommandBatch admit(Patch patch, List<Command> commands) throws Refusal {
        GridTime grid = landing == null ? null : landing.grid();
        return other.admit(
            patch,
            grid == null
                ? commands
                : commands.stream().map(each -> FormControls.heldFor(each, grid)).toList());
      }

      @Override
      public long soonest() {
        return other.soonest();
      }

      @Override
      public void send(CommandBatch batch, long notBefore) {
        other.send(batch, mark(batch, batch.needsControlStage()));
      }

      @Override
      public void sendWithRebuild(CommandBatch batch, long notBefore) {
        other.sendWithRebuild(batch, mark(batch, true));
      }

      @Override
      public void storeScene(String name) throws Refusal {
        other.storeScene(name);
      }
    };
  }
}
