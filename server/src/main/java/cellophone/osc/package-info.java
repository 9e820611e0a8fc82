/**
 * Open Sound Control. {@link cellophone.osc.OscServer} joins the server's parts: the UDP and TCP
 * ports, the {@code Dispatcher} that handles what comes in, and the {@code Publisher} that sends
 * values and streams to subscribers. JavaOSC parses and writes the messages. {@link
 * cellophone.osc.ServerConnection} and {@link cellophone.osc.Watcher} are the client behind the
 * commands {@code send} and {@code watch}.
 */
@NullMarked
package cellophone.osc;

import org.jspecify.annotations.NullMarked;
