import { type Site, Tracker } from "@tendril/core/internal";

/** What a tracker needs of its view. */
export interface TrackerHost<K, V> {
  readonly site: Site;
  wake(tracker: RowTracker<K, V>): void;
}

/** The state of a row whose callback read something reactive, made something, or threw. */
export class RowTracker<K, V> extends Tracker {
  key: K = undefined as K;
  hash = 0;
  /** Whether its view has it on the list of woken rows. Checking and running can each wake it again. */
  isListed = false;

  constructor(private readonly host: TrackerHost<K, V>) {
    super();
  }

  protected get site(): Site {
    return this.host.site;
  }

  wake(): void {
    this.host.wake(this);
  }
}
