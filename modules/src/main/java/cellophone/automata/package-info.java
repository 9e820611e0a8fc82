/**
 * Cellular automata. Each type declares its rule; {@link cellophone.automata.Automaton} does the
 * rest.
 */
@NullMarked
package cellophone.automata;

import org.jspecify.annotations.NullMarked;
