/**
 * Tries a whole show before it opens. {@link cellophone.rehearsal.ExcerptPlanner} chooses what to
 * play, a {@link cellophone.rehearsal.Judge} listens to each take, and {@link
 * cellophone.rehearsal.Rehearsal} runs them and has the report written.
 */
@NullMarked
package cellophone.rehearsal;

import org.jspecify.annotations.NullMarked;
