/**
 * What the types of {@code cellophone.api} share with the server. It is no part of the API, and may
 * change in any release.
 */
@NullMarked
package cellophone.api.internal;

import org.jspecify.annotations.NullMarked;
