const ASK_MILLIS = 100;
/** A server whose piece has not moved for this long is taken for lost. A reconnect takes less. */
const LOST_SECONDS = 2;
/** The wall never goes between black and full faster than this. */
const FASTEST_SECONDS = 1;
/** It rests before it turns round, since opposite swings within a second are a flash. */
const REST_MILLIS = 1100;

/** How bright the wall is. It follows the opening fade of the sound, and goes dark without a server. */
export class WallFade {
  level = 0;
  #openness = 0;
  #sample = NaN;
  /** Counted in steps, so that a stall of the browser itself is not held against the server. */
  #stillSeconds = Infinity;
  #lastStep = { direction: 0, at: -Infinity };
  #steppedAt = performance.now();

  /** @param {import("./connection.js").Connection} connection */
  constructor(connection) {
    connection.handlers.set("/server/opening", ({ values }) => {
      const [openness, sample] = /** @type {number[]} */ (values);
      if (sample !== this.#sample) this.#stillSeconds = 0;
      this.#openness = openness;
      this.#sample = sample;
    });
    setInterval(() => connection.send("/server/opening"), ASK_MILLIS);
  }

  /**
   * Moves the level on. Call it once per animation frame.
   * @param {boolean} hasPicture
   */
  step(hasPicture) {
    const now = performance.now();
    const seconds = Math.min(0.25, (now - this.#steppedAt) / 1000);
    this.#steppedAt = now;
    this.#stillSeconds += seconds;
    const target = hasPicture && this.#stillSeconds < LOST_SECONDS ? this.#openness : 0;
    const gap = target - this.level;
    const direction = Math.sign(gap);
    const turns = direction !== this.#lastStep.direction;
    if (gap === 0 || (turns && now - this.#lastStep.at < REST_MILLIS)) return;
    this.#lastStep = { direction, at: now };
    // The easing hides the steps between answers.
    const eased = gap * (1 - Math.exp(-seconds / 0.07));
    const most = seconds / FASTEST_SECONDS;
    const next = this.level + Math.max(-most, Math.min(most, eased));
    this.level = Math.abs(target - next) < 0.002 ? target : next;
  }
}
