/**
 * Starting patterns for automata (RLE, .cells, Life 1.05 and 1.06, PNG) and the notation of
 * Life-like rules.
 */
@NullMarked
package cellophone.formats.pattern;

import org.jspecify.annotations.NullMarked;
