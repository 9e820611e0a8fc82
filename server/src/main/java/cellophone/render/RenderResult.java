package cellophone.render;

import cellophone.engine.Health;
import cellophone.measures.Measures;
import java.util.List;
import java.util.Map;

/**
 * How a render went.
 *
 * @param faults of modules, including those that ended before the render did
 * @param recoveries what modules have put right themselves, and how often
 * @param notices sentences about the rebuilds that affected a dump or the picture
 */
public record RenderResult(
    Measures measures,
    List<Health.Fault> faults,
    Map<Health.Fault, Long> recoveries,
    List<String> notices) {}
