import { mapValues } from "@tendril/hashtable";
import { toText } from "../encoding/text.js";
import { attempt, type Rows, readable, tableRows } from "./rows.js";
import type { EncodedTable } from "./source.js";

/** A table with `encode` and `decode`. It holds a view, which stops with the current owner. */
export function encodedRows({ table, encode, decode }: EncodedTable<unknown>): Rows {
  const plain = tableRows(table);
  // Texts compare by content, so a row that is encoded again to the same result is not saved again.
  const texts = mapValues(table, (value, key) =>
    attempt(() => toText(encode(value, key), "value")),
  );
  return {
    ...plain,
    contentOf: (key) => texts.get(key),
    textOf: (content) => readable(content) as string,
    decode,
    listen(listener) {
      // The table says which rows come and go, in their order. The view sees changes inside a row.
      plain.listen((type, key) => listener(type, key, texts.get(key)));
      texts.onChange((changes) => {
        for (const change of changes) {
          if (change.type !== "delete") listener("update", change.key, change.value);
        }
      });
    },
  };
}
