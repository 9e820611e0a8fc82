/** Several machines that play one piece. They share a clock and the commands, by way of JGroups. */
@NullMarked
package cellophone.cluster;

import org.jspecify.annotations.NullMarked;
