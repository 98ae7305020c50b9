// The same grid with no Tendril: the same components, over arrays and useMemo.
import { useEffect, useMemo, useState } from "react";
import { createRoot } from "react-dom/client";
import { Editor } from "../src/Editor";
import { Grid, Row, type Sort } from "../src/Grid";
import { type Place, readPlaces } from "../src/read-places";
import { States } from "../src/States";

type Edits = Record<string, Place>;

const original = await readPlaces();

function sorted(places: Place[], column: keyof Place): Place[] {
  return places
    .map((place) => ({ place, key: place[column].toLowerCase() }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ place }) => place);
}

function startingWith(places: Place[], text: string): Place[] {
  return /^\d/.test(text)
    ? places.filter((place) => place.zip.startsWith(text))
    : places.filter((place) => place.city.toLowerCase().startsWith(text));
}

function countByState(places: Place[]): [string, { places: number }][] {
  const counts = new Map<string, { places: number }>();
  for (const { state } of places) {
    const known = counts.get(state);
    if (known) known.places++;
    else counts.set(state, { places: 1 });
  }
  return [...counts].sort(([a], [b]) => (a < b ? -1 : 1));
}

function App() {
  const [search, setSearch] = useState("");
  const [state, setState] = useState("");
  const [sort, setSort] = useState<Sort>({ column: "zip", order: "ascending" });
  const [opened, setOpened] = useState<Place>();
  const [versions, setVersions] = useState<Edits[]>(() => [
    JSON.parse(localStorage.getItem("edits") ?? "{}"),
  ]);
  const [version, setVersion] = useState(0);
  const edits = versions[version];
  useEffect(() => localStorage.setItem("edits", JSON.stringify(edits)), [edits]);

  // Each step is kept until its own inputs change, and the costly sort comes before the filters.
  const text = search.trimStart().toLowerCase();
  const places = useMemo(() => {
    const edited = new Map(Object.entries(edits));
    return original.map((place) => edited.get(place.zip) ?? place);
  }, [edits]);
  const ordered = useMemo(() => sorted(places, sort.column), [places, sort.column]);
  const found = useMemo(() => (text ? startingWith(ordered, text) : ordered), [ordered, text]);
  const counts = useMemo(() => countByState(found), [found]);
  const rows = useMemo(
    () => (state ? found.filter((place) => place.state === state) : found),
    [found, state],
  );

  function edit(place: Place): void {
    setVersions([...versions.slice(0, version + 1), { ...edits, [place.zip]: place }]);
    setVersion(version + 1);
  }

  return (
    <>
      <header>
        <h1>ZIP codes</h1>
        <output>{Object.keys(edits).length} edited</output>
        <button type="button" disabled={version === 0} onClick={() => setVersion(version - 1)}>
          Undo
        </button>
        <button
          type="button"
          disabled={!versions[version + 1]}
          onClick={() => setVersion(version + 1)}
        >
          Redo
        </button>
        <input type="search" value={search} onChange={(event) => setSearch(event.target.value)} />
      </header>
      <States counts={counts} chosen={state} onChoose={setState} />
      <Grid
        question={`${text}/${state}`}
        count={rows.length}
        sort={sort}
        onSort={setSort}
        drawRows={(lines) =>
          lines.map(({ index, position }) => (
            <Row key={index} index={index} place={rows.at(position)} onOpen={setOpened} />
          ))
        }
      />
      {opened && <Editor place={opened} onSave={edit} onClose={() => setOpened(undefined)} />}
    </>
  );
}

createRoot(document.getElementById("app") as HTMLElement).render(<App />);
