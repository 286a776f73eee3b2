// Calls to the service, and what the browser remembers.

const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

// A browser may forbid storage. The page then forgets when it is closed.
const memory = {
  read(key) {
    try {
      return localStorage.getItem(`stacy-neo.${key}`);
    } catch {
      return null;
    }
  },
  write(key, value) {
    try {
      if (value === null) localStorage.removeItem(`stacy-neo.${key}`);
      else localStorage.setItem(`stacy-neo.${key}`, value);
    } catch {}
  },
};

let token = memory.read("token");
let login = null;

function askForToken(refusal) {
  login ??= new Promise((resolve) => {
    byId("refusal").textContent = token ? refusal : "";
    byId("login").hidden = false;
    byId("token").select();
    byId("login").onsubmit = (event) => {
      event.preventDefault();
      token = byId("token").value.trim();
      memory.write("token", token);
      byId("login").hidden = true;
      login = null;
      resolve();
    };
  });
  return login;
}

class ServiceError extends Error {
  constructor(detail, status) {
    super(detail);
    this.passing = status === 503; // trying again can help
  }
}

// A GET, or with a body a POST. Addresses are relative, so that a proxy may put us in a folder.
async function call(path, body) {
  const isFile = body instanceof Blob;
  const headers = { "Content-Type": isFile ? "application/octet-stream" : "application/json" };
  if (token) headers.Authorization = `Bearer ${token}`;
  const post = body && { method: "POST", body: isFile ? body : JSON.stringify(body) };
  let reply, value;
  try {
    reply = await fetch(`v1/networks${path}`, { headers, ...post });
    value = await reply.json();
  } catch {
    throw new ServiceError("The service does not answer. Is `stacy serve` running?", 503);
  }
  if (reply.status === 401) return askForToken(value.detail).then(() => call(path, body));
  if (!reply.ok) throw new ServiceError(value.detail, reply.status);
  return value;
}

const callNetwork = (name, path, body) => call(`/${encodeURIComponent(name)}${path}`, body);

// Wraps work so that one run is under way at a time. Calls meanwhile add up to one more run.
function oneAtATime(work) {
  let [running, again] = [false, false];
  return async () => {
    again = true;
    if (running) return;
    running = true;
    try {
      while (again) {
        again = false;
        await work();
      }
    } finally {
      running = false;
    }
  };
}
