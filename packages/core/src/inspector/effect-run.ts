/** Something that an effect read, and that changed. */
export interface Cause {
  /** The label that error messages use for it, such as `HashTable "stock"`. */
  source: string;
  /** The key, field or member that was read, if it was one. */
  key?: unknown;
  /** What the effect was given last time, if the question has one answer. */
  previous?: unknown;
  /** What the answer has become. */
  value?: unknown;
}

/** One later run of an effect. */
export interface EffectRun {
  /** The effect's `name` option. */
  name: string | undefined;
  /** In the order in which the run before read them. */
  causes: Cause[];
}
