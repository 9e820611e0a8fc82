package cellophone.engine;

import cellophone.api.Speaker;
import java.util.Arrays;
import java.util.List;

/**
 * Where each channel's speaker is for a listener who faces towards greater y, with greater x to the
 * right. Nothing here allocates, since a reload moves the speakers on the audio thread.
 */
final class SpeakerPlaces {
  /** A stereo pair stands this far to either side. */
  private static final double STEREO_ANGLE = Math.PI / 6;

  /** Nearer than this share of the mean distance, a speaker is taken to hang overhead. */
  private static final double NEAREST = 0.3;

  /** The cosines of each direction with the listener's right, and with straight ahead. */
  final double[] right;

  final double[] ahead;

  /** In metres. */
  final double[] distance;

  SpeakerPlaces(int channels) {
    right = new double[channels];
    ahead = new double[channels];
    distance = new double[channels];
  }

  void arrange(List<Speaker> speakers) {
    if (speakers.isEmpty()) {
      arrangeInArc();
      return;
    }
    int count = Math.min(speakers.size(), right.length);
    measureFromListener(speakers, count);
    double mean = 0;
    for (int c = 0; c < count; c++) {
      mean += distance[c] / count;
    }
    for (int c = 0; c < count; c++) {
      distance[c] = Math.max(distance[c], NEAREST * mean);
      right[c] /= distance[c];
      ahead[c] /= distance[c];
    }
    // Channels that have no speaker, such as a subwoofer's, are overhead.
    Arrays.fill(right, count, right.length, 0);
    Arrays.fill(ahead, count, right.length, 0);
    Arrays.fill(distance, count, right.length, mean);
  }

  /** From left to right, as {@code pan} takes them. */
  private void arrangeInArc() {
    int gaps = right.length - 1;
    double end = Math.min(Math.PI / 2, gaps * STEREO_ANGLE);
    for (int c = 0; c <= gaps; c++) {
      double angle = end * (2 * c - gaps) / Math.max(1, gaps);
      right[c] = Math.sin(angle);
      ahead[c] = Math.cos(angle);
      distance[c] = 1;
    }
  }

  /** The listener is in the middle, but steps back from a single row until it is a stereo pair. */
  private void measureFromListener(List<Speaker> speakers, int count) {
    double minX = Double.POSITIVE_INFINITY;
    double minY = Double.POSITIVE_INFINITY;
    double maxX = Double.NEGATIVE_INFINITY;
    double maxY = Double.NEGATIVE_INFINITY;
    for (int c = 0; c < count; c++) {
      minX = Math.min(minX, speakers.get(c).x());
      minY = Math.min(minY, speakers.get(c).y());
      maxX = Math.max(maxX, speakers.get(c).x());
      maxY = Math.max(maxY, speakers.get(c).y());
    }
    double width = Math.max(0.01, maxX - minX);
    boolean row = maxY - minY < width / 10;
    double back = row ? width / 2 / Math.tan(STEREO_ANGLE) : 0;
    for (int c = 0; c < count; c++) {
      right[c] = speakers.get(c).x() - (minX + maxX) / 2;
      ahead[c] = speakers.get(c).y() - (minY + maxY) / 2 + back;
      distance[c] = Math.sqrt(right[c] * right[c] + ahead[c] * ahead[c]);
    }
  }
}
