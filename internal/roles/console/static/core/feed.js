// Keeps something of the server's up to date, and knows when it is not.

export const pollInterval = 500;

/** @template T */
export class Feed {
  /** Whether the last poll was answered. */
  isFresh = false;
  /** @type {unknown} Why it was not. */
  error;

  #load;
  #keep;
  /** @type {(() => void)[]} */
  #watchers = [];
  #lastAsked = 0;
  #lastHeard = 0;

  /**
   * @param {() => Promise<T>} load
   * @param {(answer: T) => void} keep
   */
  constructor(load, keep) {
    this.#load = load;
    this.#keep = keep;
  }

  /** @param {() => void} watcher It is called after each poll, answered or not. */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  start() {
    this.refresh().finally(() => setTimeout(() => this.start(), pollInterval));
  }

  /** Polls at once. An answer that a later one has overtaken is dropped. */
  async refresh() {
    this.#lastAsked++;
    const turn = this.#lastAsked;
    const [outcome] = await Promise.allSettled([this.#load()]);
    if (turn < this.#lastHeard) {
      return;
    }
    this.#lastHeard = turn;

    this.isFresh = outcome.status === "fulfilled";
    if (outcome.status === "fulfilled") {
      this.#keep(outcome.value);
    } else {
      this.error = outcome.reason;
    }
    for (const watcher of this.#watchers) {
      watcher();
    }
  }
}
