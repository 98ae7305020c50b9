/** A place in a {@link Trail}. It has a step and a `next` once something has happened since. */
export interface Mark<Step> {
  step?: Step;
  next?: Mark<Step>;
}

/**
 * Tells iterators what has happened since they last looked, without knowing of them. It holds only
 * its blank end, so a step is collected once no iterator is behind it.
 */
export class Trail<Step> {
  end: Mark<Step> = {};

  add(step: Step): void {
    const mark = this.end;
    mark.step = step;
    this.end = mark.next = {};
  }
}
