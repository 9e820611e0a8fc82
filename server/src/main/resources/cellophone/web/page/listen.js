import { openSocket } from "./dom.js";

/** In seconds: the playback buffer at the start, and the length above which packets are dropped. */
const BUFFER_SECONDS = 0.15;
const MAX_BUFFER_SECONDS = 0.6;

/**
 * Plays the server's sound in the browser. Returns a function that stops it.
 * @param {number} sampleRate
 * @param {() => void} onEnd
 */
export function listen(sampleRate, onEnd) {
  const context = new AudioContext({ sampleRate });
  const socket = openSocket("/.page/sound");
  // Counted in samples, so that each packet joins the next exactly.
  let next = 0;
  socket.onmessage = ({ data }) => {
    const samples = new Int16Array(data);
    const now = Math.round(context.currentTime * sampleRate);
    if (next > now + MAX_BUFFER_SECONDS * sampleRate) return;
    if (next <= now) next = now + Math.round(BUFFER_SECONDS * sampleRate);
    const buffer = context.createBuffer(2, samples.length / 2, sampleRate);
    for (const channel of [0, 1]) {
      buffer.copyToChannel(
        Float32Array.from({ length: buffer.length }, (_, i) => samples[2 * i + channel] / 32768),
        channel,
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
