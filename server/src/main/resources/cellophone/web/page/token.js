/** The token in the page's address; empty for none. */
export const token = location.search.match(/[?&]token=([^&]*)/)?.[1] ?? "";

/**
 * @param {string} path
 * @param {RequestInit} request
 */
export function fetchWithToken(path, request = {}) {
  return fetch(
    path,
    token ? { ...request, headers: { Authorization: "Bearer " + token } } : request,
  );
}
