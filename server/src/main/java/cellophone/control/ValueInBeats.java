package cellophone.control;

import cellophone.api.Beats;

/**
 * The value of a live number that has been given in beats.
 *
 * @param number what that is in the parameter's unit, at the present tempo
 */
public record ValueInBeats(double number, Beats beats) {}
