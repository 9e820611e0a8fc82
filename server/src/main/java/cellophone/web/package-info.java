/** The page, the projector view and OSCQuery, on one HTTP port. */
@NullMarked
package cellophone.web;

import org.jspecify.annotations.NullMarked;
