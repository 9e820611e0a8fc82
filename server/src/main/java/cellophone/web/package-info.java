/**
 * The HTTP port, with the page, the projector view, OSCQuery, health and metrics; and the webhook
 * and mDNS.
 */
@NullMarked
package cellophone.web;

import org.jspecify.annotations.NullMarked;
