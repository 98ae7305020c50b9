import { HashTable } from "@tendril/hashtable";
import { field, model, property } from "@tendril/property";

export class Task extends model({
  title: field({ default: () => "" }),
  done: field({ default: () => false }),
}) {}

/** A table of models, as a source. `encoded` lists the key of each row that `encode` was given. */
export function taskSource(titles: string[] = []) {
  const encoded: unknown[] = [];
  return {
    table: new HashTable(titles.map((title, index) => [index + 1, new Task({ title })])),
    encoded,
    encode(task, key) {
      encoded.push(key);
      return { title: task.title, done: task.done };
    },
    decode: (stored) => new Task(stored),
  };
}

export const table = (rows = {}, options?) => new HashTable(Object.entries(rows), options);

/** A `Writable` that refuses some values. */
export const volumeProperty = () =>
  property({ default: () => 1, validate: (value) => value <= 10 || "too loud" });
