/**
 * The API for module types and plug-ins, which stays compatible between releases. A {@link
 * cellophone.api.ModuleType} declares its ports, parameters and state on a {@link
 * cellophone.api.Setup}, and returns the {@link cellophone.api.Processor} that turns input frames
 * into output frames.
 */
@NullMarked
package cellophone.api;

import org.jspecify.annotations.NullMarked;
