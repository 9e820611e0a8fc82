package cellophone.simd;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/**
 * Which vector instructions this machine offers. No class that uses the Vector API may be loaded
 * unless {@link #ON} is true.
 */
public final class Simd {
  /** Whether the Vector API is available and compiles to real vector instructions. */
  public static final boolean ON =
      !"off".equals(System.getProperty("cellophone.simd")) && compilesVectors() && loadVectorApi();

  /** Whether fused multiply-add is in hardware. Emulated, it is a thousand times slower. */
  public static final boolean FMA = flag("UseFMA").equals("true");

  private Simd() {}

  /** {@code a * b + c}, fused where that is fast. So its last bit differs between machines. */
  public static float multiplyAdd(float a, float b, float c) {
    return FMA ? Math.fma(a, b, c) : a * b + c;
  }

  /** A line for the log on what the machine lacks; empty if it lacks nothing. */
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
        // Unlike --add-modules, this prints no warning. The jar's manifest grants the access.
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
