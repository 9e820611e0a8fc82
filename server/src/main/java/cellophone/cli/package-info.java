/** The command line: one class a subcommand, and the only place that assembles the rest. */
@NullMarked
package cellophone.cli;

import org.jspecify.annotations.NullMarked;
