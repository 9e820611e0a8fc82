/** The log's setup: its format, its throttling, and the rolling file of {@code --log}. */
@NullMarked
package cellophone.logging;

import org.jspecify.annotations.NullMarked;
