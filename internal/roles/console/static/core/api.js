// Calls the server, with its token if it asks for one.

import { byID, elementOf, html, input } from "./dom.js";

// A GET is answered at once. Other requests may wait for the nodes.
const getTimeout = 4000;
const changeTimeout = 70000;

const login = elementOf("login", HTMLDialogElement);
login.addEventListener("close", () => sessionStorage.setItem("token", input("token").value.trim()));

/** The server was not reached, or its answer was not. */
export class ConnectionError extends Error {
  message = "The server does not answer.";
}

/** @param {ArrayBuffer} content */
const parse = (content) => JSON.parse(new TextDecoder().decode(content) || "null");

/**
 * Returns the body of the answer. It throws an Error with the server's own words, or a ConnectionError.
 * @param {string} method
 * @param {string} path
 * @param {object | Blob} [body] Anything but a Blob is sent as JSON.
 */
async function callForBytes(method, path, body) {
  const { status, type, content } = await exchange(method, path, body).catch(() => {
    throw new ConnectionError();
  });
  if (status === 401 && !login.open) {
    byID("wrong-token").hidden = !sessionStorage.getItem("token");
    login.showModal();
  }
  if (status >= 400) {
    const isProblem = type.includes("json");
    throw new Error((isProblem && parse(content).detail) || `HTTP status ${status}`);
  }
  return content;
}

/**
 * As callForBytes, for an answer in JSON.
 * @template T
 * @param {string} method
 * @param {string} path
 * @param {object | Blob} [body]
 * @returns {Promise<T>}
 */
export async function call(method, path, body) {
  return parse(await callForBytes(method, path, body));
}

/**
 * Has the browser save an answer. A plain link could not send the token.
 * @param {string} path
 * @param {string} fileName
 */
export async function download(path, fileName) {
  const timeToSave = 60000;
  const address = URL.createObjectURL(new Blob([await callForBytes("GET", path)]));
  html("a", { href: address, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(address), timeToSave);
}

/**
 * @param {string} method
 * @param {string} path
 * @param {object | Blob} [body]
 */
async function exchange(method, path, body) {
  const headers = new Headers();
  const token = sessionStorage.getItem("token");
  if (token && /^[ -~]+$/.test(token)) {
    headers.set("Authorization", `Bearer ${token}`);
  }
  if (body) {
    headers.set("Content-Type", body instanceof Blob ? "application/octet-stream" : "application/json");
  }

  const response = await fetch(path, {
    method,
    headers,
    body: body instanceof Blob ? body : JSON.stringify(body),
    signal: AbortSignal.timeout(method === "GET" ? getTimeout : changeTimeout),
  });
  const type = response.headers.get("Content-Type") ?? "";
  return { status: response.status, type, content: await response.arrayBuffer() };
}
