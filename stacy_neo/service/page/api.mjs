// Calls to the service.

import { inputById } from "./controls.mjs";
import { memory } from "./storage.mjs";

const AWAY =
  "The service is not answering. It may be starting or restarting: this page goes on by itself.";

let token = memory.read("token");
/** @type {Promise<void> | null} */
let login = null;

export class ServiceError extends Error {
  /**
   * @param {string} message
   * @param {boolean} passing Whether trying again can help.
   */
  constructor(message, passing) {
    super(message);
    this.passing = passing;
  }
}

/** @param {string} refusal */
function askForToken(refusal) {
  login ??= new Promise((resolve) => {
    byId("refusal").textContent = token ? refusal : "";
    byId("login").hidden = false;
    inputById("token").select();
    byId("login").onsubmit = (event) => {
      event.preventDefault();
      token = inputById("token").value.trim();
      memory.write("token", token);
      byId("login").hidden = true;
      login = null;
      resolve();
    };
  });
  return login;
}

/** @typedef {{body?: object, signal?: AbortSignal, timeoutMs?: number}} CallOptions */

/**
 * A GET, or with a body a POST. Addresses are relative, so that a proxy may put us in a folder.
 * @param {string} path
 * @param {CallOptions} options
 * @returns {Promise<any>}
 */
export async function call(path, options = {}) {
  const { body, timeoutMs } = options;
  const isFile = body instanceof Blob;
  const type = isFile ? "application/octet-stream" : "application/json";
  const headers = { "Content-Type": type, ...(token && { Authorization: `Bearer ${token}` }) };
  const post = body && { method: "POST", body: isFile ? body : JSON.stringify(body) };
  const signal = timeoutMs ? AbortSignal.timeout(timeoutMs) : options.signal;
  let reply, value;
  try {
    reply = await fetch(path, { headers, signal, ...post });
    value = await reply.json();
  } catch {
    // A proxy answers in HTML, also when it refuses a body.
    const isLarge = reply?.status === 413;
    throw new ServiceError(isLarge ? "It is too large for this service." : AWAY, !isLarge);
  }
  if (reply.status === 401) return askForToken(value.detail).then(() => call(path, options));
  if (reply.ok) return value;
  const message = value.plain ?? value.detail ?? AWAY;
  throw new ServiceError(
    message.replace("Try again in a moment.", "This page goes on by itself."),
    reply.status > 500,
  );
}

/**
 * @param {string} network
 * @param {string} path
 * @param {CallOptions} [options]
 */
export const callNetwork = (network, path, options) => {
  return call(`v1/networks/${encodeURIComponent(network)}${path}`, options);
};

/** @param {unknown} error Any other than the service's is a fault of the page, and is passed on. */
export function serviceError(error) {
  if (error instanceof ServiceError) return error;
  throw error;
}
