package cellophone.rehearsal;

import cellophone.schedule.Itinerary;
import cellophone.schedule.Moment;
import java.util.List;

/**
 * A moment of the show that is to be heard.
 *
 * @param why the reasons for choosing it
 * @param seconds how long it is played if nothing is amiss
 * @param refusals the patch's own messages that were refused since the excerpt before
 */
record Excerpt(
    Show.Start start, String why, double seconds, Moment moment, List<Itinerary.Event> refusals) {}
