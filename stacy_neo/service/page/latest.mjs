// Keeps an answer to the newest question, with one request under way at a time.

/** @import { ServiceError } from "./api.mjs" */

/** A request that is out of date may still finish within this time: a drag then shows progress. */
const PATIENCE_MS = 1500;
const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;

/** @template T */
export class Latest {
  /** @type {T | null} The last answer, which may be to an earlier question. */
  value = null;
  /** @type {{key: string, work: (signal: AbortSignal) => Promise<T>} | null} */
  #wanted = null;
  /** @type {{key: string, error: ServiceError | null} | null} */
  #done = null;
  /** @type {{key: string, stop: AbortController, overdue: boolean} | null} */
  #running = null;
  #retryMs = FIRST_RETRY_MS;
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /** Whether `value` answers the newest question. */
  get isCurrent() {
    return Boolean(this.#wanted) && this.#done?.key === this.#wanted?.key && !this.#done?.error;
  }

  get isAwaited() {
    return Boolean(this.#wanted) && this.#done?.key !== this.#wanted?.key;
  }

  /** Why the newest question has no answer. */
  get error() {
    return this.#done?.key === this.#wanted?.key ? (this.#done?.error ?? null) : null;
  }

  /**
   * Asking the same again costs nothing.
   * @param {string} key Tells questions apart.
   * @param {(signal: AbortSignal) => Promise<T>} work
   */
  ask(key, work) {
    if (key === this.#wanted?.key) return;
    this.#wanted = { key, work };
    this.#retryMs = FIRST_RETRY_MS;
    if (this.#running?.overdue) this.#running.stop.abort();
    this.#next();
  }

  forget() {
    this.#running?.stop.abort();
    this.value = this.#wanted = this.#done = null;
  }

  async #next() {
    const question = this.#wanted;
    if (this.#running || !question || this.isCurrent) return;
    const running = { key: question.key, stop: new AbortController(), overdue: false };
    this.#running = running;
    const patience = setTimeout(() => {
      running.overdue = true;
      if (running.key !== this.#wanted?.key) running.stop.abort();
    }, PATIENCE_MS);
    const [outcome] = await Promise.allSettled([question.work(running.stop.signal)]);
    clearTimeout(patience);
    this.#running = null;
    const aborted = running.stop.signal.aborted;
    // A change that is taken back at once has its answer already, which this one must not replace.
    const isNews = this.isAwaited || question.key === this.#wanted?.key;
    if (!aborted && isNews) this.#record(question.key, outcome);
    if (aborted || question.key !== this.#wanted?.key) this.#next();
    if (!aborted) this.#onChange();
  }

  /**
   * @param {string} key
   * @param {PromiseSettledResult<T>} outcome
   */
  #record(key, outcome) {
    /** @type {ServiceError | null} */
    const error = outcome.status === "rejected" ? outcome.reason : null;
    this.#done = { key, error };
    if (outcome.status === "fulfilled") this.value = outcome.value;
    else if (!error?.passing) this.value = null;
    else {
      setTimeout(() => this.error?.passing && this.#next(), this.#retryMs);
      this.#retryMs = Math.min(2 * this.#retryMs, LAST_RETRY_MS);
    }
  }
}
