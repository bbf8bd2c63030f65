import { byID } from "./dom.js";

byID("login").addEventListener("close", () => sessionStorage.setItem("token", byID("token").value));

// call throws an Error with the server's own words.
export async function call(method, path, body) {
  const token = sessionStorage.getItem("token");
  const response = await fetch(path, {
    method,
    headers: { ...(body && { "Content-Type": "application/json" }), ...(token && { Authorization: `Bearer ${token}` }) },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(30000),
  });
  if (response.status === 401 && !byID("login").open) byID("login").showModal();
  const answer = response.status === 204 ? null : await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}
