package cellophone.engine;

import cellophone.api.Beats;
import org.jspecify.annotations.Nullable;

/**
 * The current value of a live parameter.
 *
 * @param value a {@code Double} for a number, and else what the setting's type parses to
 * @param overridden whether a command has set it, so that it does not follow its source
 * @param rampTarget the number that a ramp is heading for; NaN while there is none
 * @param beats set if a number, or the target of its ramp, has been given in beats
 */
public record ParameterValue(
    Object value, boolean overridden, double rampTarget, @Nullable Beats beats) {}
