/** Modules that turn measurements into partials, notes and other values. */
@NullMarked
package cellophone.mappers;

import org.jspecify.annotations.NullMarked;
