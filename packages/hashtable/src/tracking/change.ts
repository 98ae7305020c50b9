/** What happened to one key. It is plain data, so it can be stored or sent to another thread. */
export type Change<K, V> =
  | { type: "add"; key: K; value: V }
  | { type: "update"; key: K; value: V; previous: V }
  | { type: "delete"; key: K; previous: V };
