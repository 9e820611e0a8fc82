/**
 * Signal processing that modules share: sine kernels, FFTs, filters, a resampler, smoothing, and
 * the clock that paces a module's frames.
 */
@NullMarked
package cellophone.dsp;

import org.jspecify.annotations.NullMarked;
