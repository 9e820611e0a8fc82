package cellophone.api;

/** One live number for everything, or a list with one for each. Past its end, the last holds. */
public interface Numbers {
  double get(int index);

  int size();

  /** What the patch set it to, or else its default. This may be asked while declaring. */
  double initial(int index);

  static Numbers of(Param one) {
    return new Numbers() {
      @Override
      public double get(int index) {
        return one.value();
      }

      @Override
      public int size() {
        return 1;
      }

      @Override
      public double initial(int index) {
        return one.initial();
      }
    };
  }

  static Numbers of(Live<double[]> list) {
    return new Numbers() {
      @Override
      public double get(int index) {
        return list.get()[Math.min(index, size() - 1)];
      }

      @Override
      public int size() {
        return list.get().length;
      }

      @Override
      public double initial(int index) {
        return list.initial()[Math.min(index, list.initial().length - 1)];
      }
    };
  }
}
