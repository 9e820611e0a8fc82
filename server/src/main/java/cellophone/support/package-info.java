/** Plumbing that knows nothing of sound: supervised threads, rings, throttles, JSON and files. */
@NullMarked
package cellophone.support;

import org.jspecify.annotations.NullMarked;
