import { useEffect, useRef, useState } from "react";
import type { Place } from "./read-places";

interface EditorProps {
  place: Place;
  onSave(place: Place): void;
  onClose(): void;
}

/** A form for one place. What is typed stays in the form until it is saved. */
export function Editor({ place, onSave, onClose }: EditorProps) {
  const [draft, setDraft] = useState(place);
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => dialog.current?.showModal(), []);

  const field = (name: keyof Place, title: string, pattern = ".*\\S.*") => (
    <label>
      {title}
      <input
        required
        pattern={pattern}
        value={draft[name]}
        onChange={(event) => setDraft({ ...draft, [name]: event.target.value })}
      />
    </label>
  );

  function save(): void {
    const [city, county, state] = [
      draft.city.trim(),
      draft.county.trim(),
      draft.state.toUpperCase(),
    ];
    if (city === place.city && county === place.county && state === place.state) return;
    onSave({ zip: place.zip, city, county, state });
  }

  return (
    <dialog ref={dialog} aria-label={`Edit ${place.zip}`} onClose={onClose}>
      <form method="dialog" onSubmit={save}>
        <h2>Edit {place.zip}</h2>
        {field("city", "City")}
        {field("county", "County")}
        {field("state", "State (two letters)", "[A-Za-z]{2}")}
        <button type="submit">Save</button>
        <button type="button" onClick={() => dialog.current?.close()}>
          Cancel
        </button>
      </form>
    </dialog>
  );
}
