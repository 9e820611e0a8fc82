package cellophone.patch;

import org.jspecify.annotations.Nullable;

/**
 * Where a playing form is. The control stage is ahead of the sound, so it is asked with a time.
 *
 * @param before the section that plays until {@code begins}; null if there is none
 * @param ends the sample at which the next section is due; infinite if none is
 * @param restsFrom the sample from which its time stands still; {@code NEVER} while that runs
 */
public record FormPosition(
    Form.@Nullable Part before, Form.Part part, long begins, double ends, long restsFrom) {
  public Form.Part at(long sample) {
    return before != null && sample < begins ? before : part;
  }

  /** The samples that are left of the section at that sample; infinite if it does not end. */
  public double remaining(long sample) {
    return Math.max(
        0,
        before != null && sample < begins ? begins - sample : ends - Math.min(sample, restsFrom));
  }
}
