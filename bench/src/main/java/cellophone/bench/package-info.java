/** Side-by-side runs against peers, and JMH benchmarks of the kernels. */
@NullMarked
package cellophone.bench;

import org.jspecify.annotations.NullMarked;
