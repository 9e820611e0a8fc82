package cellophone.api;

/**
 * A parameter that is either one live number for all items, or a live list with a number for each.
 * An index past the end of the list gives its last number.
 */
public interface Numbers {
  double get(int index);

  int size();

  /** The value that the patch gives, or else the default. This may be called while declaring. */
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
