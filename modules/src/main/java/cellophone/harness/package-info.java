/**
 * Runs a module type in a test, without the server. {@link cellophone.harness.Harness} is the place
 * to start. This package needs no test library, and stays compatible as {@code cellophone.api}
 * does.
 */
@NullMarked
package cellophone.harness;

import org.jspecify.annotations.NullMarked;
