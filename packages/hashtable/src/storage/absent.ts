/** Stands for "no row", since `undefined` is a value like any other. */
export const ABSENT: unique symbol = /* @__PURE__ */ Symbol("absent");

export type Maybe<V> = V | typeof ABSENT;
