package cellophone.engine;

import java.util.Arrays;

/** The next tick of each node of a {@link GraphRunner}, in order of time and then of rank. */
final class TickQueue {
  static final int NONE = -1;
  private static final int RANK_BITS = 20;

  /** A binary min-heap. An entry's high bits are its samples after the origin, its low the rank. */
  private final long[] heap;

  private final int[] heapIndex;
  private int size;

  /** A bit for each rank that is due now. One frame may wake hundreds, and bits need no sorting. */
  private final long[] ready;

  /** No word of {@link #ready} before this one has a bit. */
  private int firstWord;

  private long origin;
  private long now;

  TickQueue(int ranks) {
    heap = new long[ranks];
    heapIndex = new int[ranks];
    Arrays.fill(heapIndex, NONE);
    ready = new long[(ranks + Long.SIZE - 1) / Long.SIZE];
  }

  /** Moves on to that sample. If any tick is left, it must be the sample of the last call. */
  void begin(long start) {
    origin = start;
    now = Math.max(now, start);
  }

  /** The time of the tick that was taken last. No tick comes before it. */
  long now() {
    return now;
  }

  /** Queues the rank's tick, or brings it forward. */
  void offer(int rank, long time) {
    int word = rank / Long.SIZE;
    int at = heapIndex[rank];
    if (at == NONE && time <= now) {
      ready[word] |= 1L << rank;
      firstWord = Math.min(firstWord, word);
    } else if ((ready[word] & 1L << rank) == 0) {
      at = at == NONE ? size++ : at;
      long tick = entry(rank, Math.max(time, now));
      for (; at > 0 && heap[(at - 1) / 2] > tick; at = (at - 1) / 2) {
        put(at, heap[(at - 1) / 2]);
      }
      put(at, tick);
    }
  }

  /** Removes the first tick, and returns its rank, or {@link #NONE}. */
  int take() {
    while (firstWord < ready.length && ready[firstWord] == 0) {
      firstWord++;
    }
    if (firstWord < ready.length) {
      long bits = ready[firstWord];
      int rank = firstWord * Long.SIZE + Long.numberOfTrailingZeros(bits);
      if (size == 0 || entry(rank, now) < heap[0]) {
        ready[firstWord] = bits & (bits - 1);
        return rank;
      }
    }
    return size == 0 ? NONE : takeFromHeap();
  }

  private int takeFromHeap() {
    long first = heap[0];
    long tick = heap[--size];
    int at = 0;
    for (int child = 1; child < size; child = 2 * at + 1) {
      child += child + 1 < size && heap[child + 1] < heap[child] ? 1 : 0;
      if (heap[child] > tick) {
        break;
      }
      put(at, heap[child]);
      at = child;
    }
    put(at, tick);
    heapIndex[rank(first)] = NONE;
    now = origin + (first >> RANK_BITS);
    return rank(first);
  }

  private void put(int at, long tick) {
    heap[at] = tick;
    heapIndex[rank(tick)] = at;
  }

  private long entry(int rank, long time) {
    return (time - origin) << RANK_BITS | rank;
  }

  private static int rank(long tick) {
    return (int) tick & ((1 << RANK_BITS) - 1);
  }
}
