const numbers = new Intl.NumberFormat("en");

interface StatesProps {
  counts: readonly (readonly [state: string, counts: { places: number }])[];
  chosen: string;
  onChoose(state: string): void;
}

/** A button for each state, with its count. */
export function States({ counts, chosen, onChoose }: StatesProps) {
  const total = counts.reduce((sum, [, { places }]) => sum + places, 0);
  const button = (state: string, places: number) => (
    <button
      key={state}
      type="button"
      aria-pressed={state === chosen}
      onClick={() => onChoose(state)}
    >
      {state || "All"} <small>{numbers.format(places)}</small>
    </button>
  );

  return (
    <nav aria-label="States">
      {button("", total)}
      {chosen && !counts.some(([state]) => state === chosen) && button(chosen, 0)}
      {counts.map(([state, { places }]) => button(state, places))}
    </nav>
  );
}
