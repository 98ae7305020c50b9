/** A view in mid-refresh. */
export interface Refresh {
  readonly subject: string;
  /** Whether its rows come from this table, directly or through other views. */
  drawsOn(table: object): boolean;
}

/** The views whose callbacks may be running, outermost first. */
export const refreshing: Refresh[] = [];

/** Throws if a write to the table would come from a callback of one of its own views. */
export function guardWrite(table: { readonly subject: string }): void {
  for (const view of refreshing) {
    if (view.drawsOn(table)) {
      throw new Error(
        `${view.subject}: a callback must not write to the view's own source, ${table.subject}`,
      );
    }
  }
}
