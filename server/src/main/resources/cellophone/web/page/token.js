/** The token in the page's address; empty for none. */
export const token = location.search.match(/[?&]token=([^&]*)/)?.[1] ?? "";

/**
 * @param {string} path
 * @param {RequestInit} request
 */
export function fetchWithToken(path, request = {}) {
  const headers = new Headers(request.headers);
  if (token) headers.set("Authorization", "Bearer " + token);
  return fetch(path, { ...request, headers });
}

/**
 * A token in the page's address goes along, since the browser may have lost its cookie.
 * @param {string} path
 */
export function openSocket(path) {
  const query = token ? (path.includes("?") ? "&" : "?") + "token=" + token : "";
  const socket = new WebSocket(location.origin.replace("http", "ws") + path + query);
  socket.binaryType = "arraybuffer";
  return socket;
}
