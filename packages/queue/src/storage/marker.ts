/** Follows one item through a list or a heap. Users know it as a `Handle`. */
export abstract class Marker {
  /** The list or heap that holds the item, until the item leaves. */
  declare holder: object | undefined;

  // The tag also keeps Vue from wrapping a handle in a proxy, which would change its identity.
  get [Symbol.toStringTag](): string {
    return "Handle";
  }
}
