package cellophone.patch;

import java.util.stream.Stream;

/**
 * A control may have taken an address under {@code /server} before the server came to have it. It
 * keeps the address, and the patch gets a warning.
 */
final class TakenAddresses {
  private TakenAddresses() {}

  static boolean has(Patch patch, String address) {
    return patch.controls().stream().map(ControlBinding::osc).anyMatch(address::equals);
  }

  static Stream<Mistake> warnings(Patch patch) {
    return patch.controls().stream()
        .map(ControlBinding::osc)
        .distinct()
        .filter(address -> isLater(address, patch))
        .map(
            address ->
                new Mistake(
                    patch.source().origin(),
                    "the patch takes "
                        + address
                        + " for itself, so the server's own cannot be reached"));
  }

  private static boolean isLater(String address, Patch patch) {
    String master = "/" + Catalog.MASTER + "/";
    return address.equals(GridTime.Next.ADDRESS)
        || (Form.isAddress(address) && !patch.automation().form().isEmpty())
        || (address.startsWith(master)
            && TempoModule.takes(patch.module(Catalog.MASTER), address.substring(master.length())));
  }
}
