import { useValue } from "@tendril/core/react";
import { persist } from "@tendril/persist";
import { indexedDbStore } from "@tendril/persist/indexeddb";
import { edits } from "./places";

const saved = await persist({ edits }, indexedDbStore("zip-codes"));

// A browser abandons the writes of a page that closes.
addEventListener("beforeunload", (event) => {
  if (saved.unsaved > 0) event.preventDefault();
});

export function SaveStatus() {
  const size = useValue(edits, (edits) => edits.size);
  const isSaving = useValue(saved, (saved) => saved.unsaved > 0);
  const error = useValue(saved, (saved) => saved.error);
  if (error) return <p role="alert">Not saved. {String(error)}</p>;
  return <output aria-busy={isSaving}>{size} edited</output>;
}
