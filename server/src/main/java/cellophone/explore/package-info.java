/**
 * The command {@code explore}: a {@link cellophone.explore.Search} chooses values for each {@link
 * cellophone.explore.Variation}, and an {@link cellophone.explore.Exploration} renders and ranks
 * the takes.
 */
@NullMarked
package cellophone.explore;

import org.jspecify.annotations.NullMarked;
