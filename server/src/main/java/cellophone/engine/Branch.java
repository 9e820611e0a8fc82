package cellophone.engine;

import java.util.List;

/** Modules with audio, arranged so that those which do not depend on each other may run at once. */
sealed interface Branch permits Node, Branch.Series, Branch.Parallel {
  /** Runs them over part of a block. */
  void play(long from, long to);

  /** Branches that run one after the other. */
  final class Series implements Branch {
    private final Branch[] parts;

    Series(List<? extends Branch> parts) {
      this.parts = parts.toArray(Branch[]::new);
    }

    @Override
    public void play(long from, long to) {
      for (Branch part : parts) {
        part.play(from, to);
      }
    }
  }

  /** Branches that may run in any order, or on several threads. */
  final class Parallel implements Branch {
    private final Branch[] parts;
    private final SharedAudio.Fork fork;
    private long start;
    private long end;

    Parallel(List<? extends Branch> parts, SharedAudio shared) {
      this.parts = parts.toArray(Branch[]::new);
      fork = shared.newFork((band, first, limit) -> playParts(first, limit));
    }

    @Override
    public void play(long from, long to) {
      start = from;
      end = to;
      fork.run(parts.length, 1);
    }

    private void playParts(int first, int limit) {
      for (int i = first; i < limit; i++) {
        parts[i].play(start, end);
      }
    }
  }
}
