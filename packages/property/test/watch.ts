import { UnsetError } from "@tendril/property";
import { watch as watchResults } from "#testing/watch";

/** Every result of `read`, as an effect sees them. An unset property shows as "unset". */
export function watch(read) {
  return watchResults(() => {
    try {
      return read();
    } catch (error) {
      if (error instanceof UnsetError) return "unset";
      throw error;
    }
  });
}
