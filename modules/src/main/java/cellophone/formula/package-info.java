/**
 * The formula language: its parser, and an evaluator that allocates nothing and gives the same bits
 * on every machine. It knows neither modules nor units; {@code api.internal.Formula} adds those.
 */
@NullMarked
package cellophone.formula;

import org.jspecify.annotations.NullMarked;
