/**
 * Cellular automata. Each module type supplies a rule, and {@link cellophone.automata.Automaton}
 * runs it. The tuned kernels are in {@code cellophone.cells}.
 */
@NullMarked
package cellophone.automata;

import org.jspecify.annotations.NullMarked;
