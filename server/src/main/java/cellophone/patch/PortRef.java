package cellophone.patch;

/** An output port, by the canonical names of its module and itself. */
public record PortRef(String module, String port) {}
