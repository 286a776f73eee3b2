// What the browser remembers. It may forbid that, and the page then does without.

export const memory = {
  /** @param {string} key */
  read(key) {
    try {
      return localStorage.getItem(`stacy-neo.${key}`);
    } catch {
      return null;
    }
  },

  /**
   * Returns whether it worked.
   * @param {string} key
   * @param {string | null} value Null removes it.
   */
  write(key, value) {
    try {
      if (value === null) localStorage.removeItem(`stacy-neo.${key}`);
      else localStorage.setItem(`stacy-neo.${key}`, value);
      return true;
    } catch {
      return false;
    }
  },
};
