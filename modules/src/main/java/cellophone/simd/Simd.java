package cellophone.simd;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** What the machine offers the kernels. No vector class may be touched unless {@link #ON}. */
public final class Simd {
  /** Whether the Vector API is there and compiled to real vector instructions. */
  public static final boolean ON =
      !"off".equals(System.getProperty("cellophone.simd")) && compilesVectors() && loadVectorApi();

  /** Whether fused multiply-add is in hardware. Emulated, it is a thousand times slower. */
  public static final boolean FMA = flag("UseFMA").equals("true");

  private Simd() {}

  /** What is missing, for the log; empty if nothing is. */
  public static Optional<String> shortfall() {
    return ON && FMA
        ? Optional.empty()
        : Optional.of(
            ON
                ? "this processor has no fused multiply-add, so gliding partials are a little slower"
                : "this Java has no vector instructions for this processor, so large grids and many partials are several times slower");
  }

  /**
   * Without the optimising compiler, or on an x86 without AVX, vectors are objects and far slower
   * than plain loops.
   */
  private static boolean compilesVectors() {
    return flag("TieredStopAtLevel").equals("4")
        && flag("UseCompiler").equals("true")
        && !flag("UseAVX").equals("0");
  }

  private static boolean loadVectorApi() {
    try {
      if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
        // Unlike --add-modules this prints no warning. The jar's manifest opens the way to it.
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, "jdk.incubator.vector");
      }
      Object widest =
          Class.forName("jdk.incubator.vector.VectorShape")
              .getMethod("preferredShape")
              .invoke(null);
      return !widest.toString().contains("_64_");
    } catch (ReflectiveOperationException | RuntimeException | LinkageError absent) {
      return false;
    }
  }

  private static String flag(String name) {
    try {
      return ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
          .getVMOption(name)
          .getValue();
    } catch (RuntimeException | LinkageError notHotSpot) {
      return "";
    }
  }
}
