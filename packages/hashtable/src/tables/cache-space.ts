import { Space } from "../storage/space.js";

const SLOTS_PER_ENTRY = 4;
/** 2²³, half of the most slots that a space can have. Beyond it there is no room to spare. */
const LONGEST_ROOMY = 8_388_608;

/**
 * A space that puts up with more holes. A full cache makes one at every miss, and closing them up as
 * often as a table does would take half of its time.
 */
export class CacheSpace<K, V> extends Space<K, V> {
  override get isCrowded(): boolean {
    const { length } = this;
    return (length > this.live.size * SLOTS_PER_ENTRY || length > LONGEST_ROOMY) && super.isCrowded;
  }
}
