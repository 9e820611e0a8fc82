/**
 * Reads YAML into a checked, immutable {@link cellophone.patch.Patch}. Also writes a patch's
 * canonical form, the JSON Schema and the module reference.
 */
@NullMarked
package cellophone.patch;

import org.jspecify.annotations.NullMarked;
