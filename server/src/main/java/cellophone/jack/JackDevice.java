package cellophone.jack;

import cellophone.api.Names;

/** Reads the device names {@code jack} and {@code jack:PORT}, without loading JACK. */
public final class JackDevice {
  private JackDevice() {}

  public static boolean isJack(String device) {
    return Names.canonical(device).matches("jack(:.*)?");
  }

  /** Part of the name of the port to connect to; empty for none. */
  public static String port(String device) {
    return device.replaceFirst("^[^:]*:?", "").strip();
  }
}
