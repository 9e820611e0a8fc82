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
