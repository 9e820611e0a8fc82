package cellophone.control;

/** Keeps a subscriber from being sent the value that it has just set itself. */
@FunctionalInterface
public interface EchoFilter {
  /** For a sender that is no subscriber. */
  EchoFilter NONE = (address, value) -> {};

  /**
   * The sender has set this value, and it was taken as it was sent.
   *
   * @param address canonical, with the suffix of its {@link AddressForm}
   */
  void senderKnows(String address, Object value);
}
