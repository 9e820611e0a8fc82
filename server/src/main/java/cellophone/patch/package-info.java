/** Turns YAML into a checked, immutable {@link cellophone.patch.Patch}, and describes patches. */
@NullMarked
package cellophone.patch;

import org.jspecify.annotations.NullMarked;
