import { socketAt } from "./dom.js";

/** How far ahead sound is queued, and the most before some is left out, in seconds. */
const AHEAD = 0.15;
const MOST_AHEAD = 0.6;

/**
 * Plays the server's sound here. Returns what stops it.
 * @param {number} sampleRate
 * @param {() => void} onEnd
 */
export function listen(sampleRate, onEnd) {
  const context = new AudioContext({ sampleRate });
  const socket = socketAt("/.page/sound");
  // Counted in samples, so that one piece joins the next exactly.
  let next = 0;
  socket.onmessage = ({ data }) => {
    const samples = new Int16Array(data);
    const now = Math.round(context.currentTime * sampleRate);
    if (next > now + MOST_AHEAD * sampleRate) return;
    if (next <= now) next = now + Math.round(AHEAD * sampleRate);
    const buffer = context.createBuffer(2, samples.length / 2, sampleRate);
    for (const side of [0, 1]) {
      buffer.copyToChannel(
        Float32Array.from({ length: buffer.length }, (_, i) => samples[2 * i + side] / 32768),
        side,
      );
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(context.destination);
    source.start(next / sampleRate);
    next += buffer.length;
  };
  socket.onclose = () => {
    context.close();
    onEnd();
  };
  return () => socket.close();
}
