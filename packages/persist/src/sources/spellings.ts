import type { KeyStrategy } from "@tendril/hashtable";
import { cannotLoad } from "../messages.js";
import type { Delta } from "../stores/store.js";
import { type KeyedMap, keyedMap, keyFromText } from "./keys.js";

/**
 * The text under which each key of a source is stored. A strategy may find `Ann` and `ANN` equal,
 * and the store does not know that, so a row that is saved in a new spelling must leave the old one.
 */
export class Spellings {
  readonly #texts: KeyedMap<string>;

  constructor(private readonly strategy: KeyStrategy<unknown>) {
    this.#texts = keyedMap(strategy);
  }

  of(key: unknown): string | undefined {
    return this.#texts.get(key);
  }

  /**
   * Follows a change to the store, by this tab or another. Hearing of one twice does no harm.
   *
   * @throws Error if a key is damaged, or two stored rows have what is now one key.
   */
  follow({ source, complete, deleted, written }: Delta): void {
    const texts = this.#texts;
    if (complete) texts.clear();
    let text = "";
    try {
      for (text of deleted) {
        const key = keyFromText(text, this.strategy);
        if (texts.get(key) === text) texts.delete(key);
      }
      for ({ key: text } of written) {
        const key = keyFromText(text, this.strategy);
        if (complete && texts.has(key)) {
          throw new Error(
            `its key strategy takes it for ${texts.get(key)}, which is stored too. Raise version, and merge them in migrate`,
          );
        }
        texts.set(key, text);
      }
    } catch (error) {
      throw cannotLoad(source, text, error);
    }
  }
}
