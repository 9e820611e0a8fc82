/**
 * What the commands that try many renders have in common: {@link cellophone.takes.TakePool} runs
 * them on all cores, and a {@link cellophone.takes.ReportFolder} shows them.
 */
@NullMarked
package cellophone.takes;

import org.jspecify.annotations.NullMarked;
