/**
 * Where an emitter, a subject or a hook keeps itself. Behind a `Proxy`, `this` is the proxy, which
 * has no private fields, but passes this property on.
 */
export const SELF: unique symbol = /* @__PURE__ */ Symbol("self");
