package cellophone.patch;

import org.jspecify.annotations.Nullable;

/** An output port, by the canonical names of its module and itself. */
public record PortRef(String module, String port) {
  /** Note ids are salted with this value and are stored, so it must never change. */
  @Override
  public int hashCode() {
    return 31 * module.hashCode() + port.hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof PortRef that && module.equals(that.module) && port.equals(that.port);
  }
}
