/** Open Sound Control: packets, sockets, subscriptions and streams. */
@NullMarked
package cellophone.osc;

import org.jspecify.annotations.NullMarked;
