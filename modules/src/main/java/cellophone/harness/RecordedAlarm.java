package cellophone.harness;

import cellophone.api.Alarm;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Keeps what a module reports, for the test to read. */
final class RecordedAlarm implements Alarm {
  private final List<String> mended = new ArrayList<>();
  private Optional<String> raised = Optional.empty();

  @Override
  public void mended(String what) {
    mended.add(what);
  }

  List<String> mended() {
    return List.copyOf(mended);
  }

  @Override
  public void raise(String why) {
    raised = Optional.of(why);
  }

  @Override
  public void clear() {
    raised = Optional.empty();
  }

  Optional<String> raised() {
    return raised;
  }
}
