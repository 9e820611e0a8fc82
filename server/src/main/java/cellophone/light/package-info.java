/** The {@code artnet} module, which shows a grid on LED pixels, and the thread that sends it. */
@NullMarked
package cellophone.light;

import org.jspecify.annotations.NullMarked;
