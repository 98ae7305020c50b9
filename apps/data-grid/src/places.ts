import { UndoStack } from "@tendril/core";
import { HashTable, union } from "@tendril/hashtable";
import { type Place, readPlaces } from "./read-places";

const original = new HashTable((await readPlaces()).map((place) => [place.zip, place]));

/** Only the places that the user has changed. */
export const edits = new HashTable<string, Place>();

/** Every place, as edited if it has been. */
export const places = union([edits, original]);

export const history = new UndoStack();

export function edit(place: Place): void {
  history.record(() => edits.set(place.zip, place), { label: `the edit of ${place.zip}` });
}
