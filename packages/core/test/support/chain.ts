import { computed } from "@tendril/core";

/** The last of `length` computeds that each add one to the one before, read as they were made. */
export function chain(head, length, options?) {
  let tail = head;
  for (let made = 0; made < length; made++) {
    const previous = tail;
    tail = computed(() => previous.get() + 1, options);
    tail.peek();
  }
  return tail;
}
