import { openSocket } from "./token.js";

/** In seconds: the playback buffer at the start, and the length above which packets are dropped. */
const BUFFER_SECONDS = 0.15;
const MAX_BUFFER_SECONDS = 0.6;

/** With nothing played for so long the sound has stalled, and for that long the socket is replaced. */
const STALL_MILLIS = 1000;
const RETRY_MILLIS = 5000;

/**
 * Plays the server's sound in the browser, and finds it again after a stall. Returns a function
 * that stops it.
 * @param {number} sampleRate
 * @param {(isPlaying: boolean) => void} report
 */
export function listen(sampleRate, report) {
  const context = new AudioContext({ sampleRate });
  // Counted in samples, so that each packet joins the next exactly.
  let next = 0;
  let playedAt = -Infinity;
  let openedAt = 0;
  /** @param {MessageEvent<ArrayBuffer>} event */
  const play = ({ data }) => {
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
    playedAt = performance.now();
  };
  const open = () => {
    openedAt = performance.now();
    const opened = openSocket("/.page/sound");
    opened.onmessage = play;
    return opened;
  };
  const close = () => {
    socket.onmessage = null;
    socket.close();
  };
  let socket = open();
  const timer = setInterval(() => {
    const now = performance.now();
    report(now - playedAt < STALL_MILLIS);
    if (now - Math.max(playedAt, openedAt) < RETRY_MILLIS) return;
    close();
    socket = open();
    context.resume();
  }, 250);
  return () => {
    clearInterval(timer);
    close();
    context.close();
  };
}
