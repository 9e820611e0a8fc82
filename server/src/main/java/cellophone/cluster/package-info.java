/**
 * Several machines that play one piece: membership over JGroups, a shared clock, one order for all
 * commands, and resynchronisation of a machine whose state has diverged.
 */
@NullMarked
package cellophone.cluster;

import org.jspecify.annotations.NullMarked;
