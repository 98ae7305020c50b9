// The packages assume no platform, and every one has this.
declare const console: { warn(message: string): void };

const warned = /* @__PURE__ */ new WeakSet<object>();

/** Warns of a mistake that would give a wrong answer, once for each `culprit`. */
export function warnOnce(culprit: object, message: string): void {
  if (warned.has(culprit)) return;
  warned.add(culprit);
  console.warn(message);
}
