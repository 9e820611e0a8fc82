/**
 * @typedef {number | string | Uint8Array} Argument
 * @typedef {{address: string, values: Argument[], time: number}} Message
 *   The time is the bundle's tag in seconds since 1900, or 0 for a message without one.
 */

const encoder = new TextEncoder();
const decoder = new TextDecoder();

/**
 * Encodes one message. Numbers are sent as doubles.
 * @param {string} address
 * @param {(number | string)[]} values
 */
export function encode(address, values) {
  const tags = values.map((value) => (typeof value === "string" ? "s" : "d")).join("");
  const parts = [address, "," + tags, ...values].map((value) =>
    typeof value === "string" ? encoder.encode(value + "\0") : value,
  );
  const sizes = parts.map((each) => (typeof each === "number" ? 8 : (each.length + 3) & ~3));
  const packet = new Uint8Array(sizes.reduce((sum, size) => sum + size));
  let at = 0;
  parts.forEach((each, i) => {
    if (typeof each === "number") new DataView(packet.buffer).setFloat64(at, each);
    else packet.set(each, at);
    at += sizes[i];
  });
  return packet;
}

/**
 * Decodes a packet from the server: one message, alone or in a bundle that gives its time.
 * @param {ArrayBuffer} packet
 * @returns {Message}
 */
export function decode(packet) {
  const bytes = new Uint8Array(packet);
  const view = new DataView(packet);
  const isBundle = bytes[0] === "#".charCodeAt(0);
  let at = isBundle ? 20 : 0;
  /** @param {number} size */
  const skip = (size) => (at += (size + 3) & ~3) - ((size + 3) & ~3);
  const text = () => {
    const end = bytes.indexOf(0, at);
    return decoder.decode(bytes.subarray(skip(end + 1 - at), end));
  };
  const address = text();
  const values = [...text().slice(1)].map((tag) => {
    if (tag === "s") return text();
    if (tag === "f") return view.getFloat32(skip(4));
    const int = view.getInt32(skip(4));
    return tag === "b" ? new Uint8Array(packet, skip(int), int) : int;
  });
  return { address, values, time: isBundle ? seconds(view.getInt32(8), view.getInt32(12)) : 0 };
}

/**
 * The two 32-bit halves of a time tag, as seconds.
 * @param {number} high
 * @param {number} low
 */
export function seconds(high, low) {
  return (high >>> 0) + (low >>> 0) / 2 ** 32;
}
