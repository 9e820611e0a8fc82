package cellophone.picture;

import java.util.Arrays;

/**
 * Draws each state as a region with a smooth outline. Each of the nine cells round a pixel gives
 * its weight to its old state and its new one, and the state with the most wins. Those that come
 * close are mixed in: within a pixel of an outline, and further where a whole area changes.
 */
final class RegionPainter {
  private static final int MOST_STATES = 18;

  private final CellPicture picture;
  private final int[] shades;
  private final int[] pixels;
  private final int stride;
  private final float ground;

  // The states round one cell. Each has a share of each of the nine cells.
  private int states;
  private final int[] levels = new int[MOST_STATES];
  private final float[] shares = new float[9 * MOST_STATES];
  private final float[] blurs = new float[9];

  /** The same for one row of pixels: three columns a state. */
  private final float[] columns = new float[3 * MOST_STATES];

  private final float[] scores = new float[MOST_STATES];
  private final int[] around = new int[9];

  RegionPainter(CellPicture picture, Shades shades, int[] pixels, int stride) {
    this.picture = picture;
    this.shades = shades.colours;
    this.pixels = pixels;
    this.stride = stride;
    ground = (float) picture.layout.ground();
  }

  /** Each pixel must hold the step of its trail, which is replaced by its colour. */
  void paint(Axis across, Axis down, float progress) {
    float sharpest = (float) (1.25 / Math.min(across.scale, down.scale));
    int width = picture.layout.width();
    for (int top = down.start, bottom; top < down.end; top = bottom) {
      bottom = down.endOfCell(top);
      for (int left = across.start, right; left < across.end; left = right) {
        right = across.endOfCell(left);
        for (int i = 0; i < 9; i++) {
          around[i] =
              down.clamp(down.cell[top] + i / 3 - 1) * width
                  + across.clamp(across.cell[left] + i % 3 - 1);
        }
        if (isUniform()) {
          fill(left, right, top, bottom, (picture.to[around[4]] & 0xFF) * Shades.STEPS);
          continue;
        }
        gather(progress);
        for (int y = top; y < bottom; y++) {
          paintRow(across, left, right, down, y, sharpest);
        }
      }
    }
  }

  private boolean isUniform() {
    int own = picture.to[around[4]];
    int differences = 0;
    for (int cell : around) {
      differences |= (picture.from[cell] ^ own) | (picture.to[cell] ^ own);
    }
    return differences == 0;
  }

  private void fill(int left, int right, int top, int bottom, int step) {
    for (int y = top; y < bottom; y++) {
      for (int at = y * stride + left; at < y * stride + right; at++) {
        pixels[at] = shades[Math.max(step, pixels[at])];
      }
    }
  }

  private void gather(float progress) {
    states = 0;
    float blur = 4 * progress * (1 - progress);
    float[] dissolving = picture.dissolving();
    for (int i = 0; i < 9; i++) {
      int from = picture.from[around[i]] & 0xFF;
      int to = picture.to[around[i]] & 0xFF;
      blurs[i] = blur * dissolving[around[i]];
      if (from == to) {
        give(to, i, 1);
      } else {
        give(from, i, 1 - progress);
        give(to, i, progress);
      }
    }
  }

  private void give(int level, int cell, float share) {
    if (share == 0) {
      return;
    }
    int state = 0;
    while (state < states && levels[state] != level) {
      state++;
    }
    if (state == states) {
      levels[states++] = level;
      Arrays.fill(shares, 9 * state, 9 * states, 0);
    }
    shares[9 * state + cell] += level == 0 ? share * ground : share;
  }

  private void paintRow(Axis across, int left, int right, Axis down, int y, float sharpest) {
    float above = down.before[y];
    float level = down.own[y];
    float below = down.after[y];
    for (int state = 0; state < states; state++) {
      for (int x = 0, at = 9 * state; x < 3; x++, at++) {
        columns[3 * state + x] =
            above * shares[at] + level * shares[at + 3] + below * shares[at + 6];
      }
    }
    float blurBefore = sharpest + above * blurs[0] + level * blurs[3] + below * blurs[6];
    float blurOwn = sharpest + above * blurs[1] + level * blurs[4] + below * blurs[7];
    float blurAfter = sharpest + above * blurs[2] + level * blurs[5] + below * blurs[8];
    for (int x = left, at = y * stride + left; x < right; x++, at++) {
      float before = across.before[x];
      float own = across.own[x];
      float after = across.after[x];
      float best = 0;
      for (int state = 0; state < states; state++) {
        float score =
            before * columns[3 * state]
                + own * columns[3 * state + 1]
                + after * columns[3 * state + 2];
        scores[state] = score;
        best = score > best ? score : best;
      }
      float least = best - (before * blurBefore + own * blurOwn + after * blurAfter);
      pixels[at] = mixAbove(least, pixels[at]);
    }
  }

  /** Mixes the states whose scores are above {@code least}, each by how far it is. */
  private int mixAbove(float least, int trail) {
    float total = 0;
    int count = 0;
    int last = 0;
    for (int state = 0; state < states; state++) {
      float lead = scores[state] - least;
      float weight = lead > 0 ? lead * scores[state] : 0;
      if (weight > 0) {
        weight = levels[state] == 0 ? weight / ground : weight;
        total += weight;
        count++;
        last = state;
      }
      scores[state] = weight;
    }
    if (count <= 1) {
      return shades[Math.max(trail, levels[last] * Shades.STEPS)];
    }
    float scale = Shades.WHOLE / total;
    long sum = 0;
    for (int state = 0; state <= last; state++) {
      int colour = shades[Math.max(trail, levels[state] * Shades.STEPS)];
      sum += Shades.spread(colour) * (int) (scores[state] * scale + 0.5f);
    }
    return Shades.gather(sum);
  }
}
