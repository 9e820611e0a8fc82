package cellophone.builtin;

import cellophone.api.Names;
import java.util.List;
import java.util.Optional;

/**
 * One of the nine profiles of TUIO 1.1, and where its {@code set} message has each number. Places
 * count the word {@code set} as 0, and are -1 for what the profile lacks.
 */
public record TuioProfile(String address, Tuio.Kind kind, int x, int angle, int marker, int area) {
  /** Their addresses are canonical. y always follows x. */
  public static final List<TuioProfile> ALL =
      List.of(
          new TuioProfile("/tuio/2dcur", Tuio.Kind.CURSORS, 2, -1, -1, -1),
          new TuioProfile("/tuio/25dcur", Tuio.Kind.CURSORS, 2, -1, -1, -1),
          new TuioProfile("/tuio/3dcur", Tuio.Kind.CURSORS, 2, -1, -1, -1),
          new TuioProfile("/tuio/2dobj", Tuio.Kind.OBJECTS, 3, 5, 2, -1),
          new TuioProfile("/tuio/25dobj", Tuio.Kind.OBJECTS, 3, 6, 2, -1),
          new TuioProfile("/tuio/3dobj", Tuio.Kind.OBJECTS, 3, 6, 2, -1),
          new TuioProfile("/tuio/2dblb", Tuio.Kind.BLOBS, 2, 4, -1, 7),
          new TuioProfile("/tuio/25dblb", Tuio.Kind.BLOBS, 2, 5, -1, 8),
          new TuioProfile("/tuio/3dblb", Tuio.Kind.BLOBS, 2, 5, -1, 11));

  /** Empty if the address, in any spelling, is no profile's. */
  public static Optional<TuioProfile> at(String address) {
    String key = Names.canonical(address);
    return ALL.stream().filter(profile -> profile.address.equals(key)).findFirst();
  }
}
