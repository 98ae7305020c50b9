import { effect } from "@tendril/core";
import { UnsetError } from "@tendril/property";

/** Every result of `read`, as an effect sees them. An unset property shows as "unset". */
export function watch(read) {
  const seen = [];
  effect(() => {
    try {
      seen.push(read());
    } catch (error) {
      if (!(error instanceof UnsetError)) throw error;
      seen.push("unset");
    }
  });
  return seen;
}
