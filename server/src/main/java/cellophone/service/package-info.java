/** Units for systemd, launchd and the Windows Task Scheduler, and notifications to systemd. */
@NullMarked
package cellophone.service;

import org.jspecify.annotations.NullMarked;
