/**
 * All that a module type needs: {@link cellophone.api.ModuleType} declares itself through a {@link
 * cellophone.api.Setup} and returns the {@link cellophone.api.Processor} that turns frames into
 * frames.
 */
@NullMarked
package cellophone.api;

import org.jspecify.annotations.NullMarked;
