import { useLive, useValue } from "@tendril/core/react";
import { useMemo, useState } from "react";
import { Editor } from "./Editor";
import { Grid, type Sort } from "./Grid";
import { LiveRows } from "./LiveRows";
import { edit } from "./places";
import { countByState, rowsOf, startingWith } from "./query";
import type { Place } from "./read-places";
import { SaveStatus } from "./SaveStatus";
import { States } from "./States";
import { UndoButtons } from "./UndoButtons";

export function App() {
  const [search, setSearch] = useState("");
  const [state, setState] = useState("");
  const [sort, setSort] = useState<Sort>({ column: "zip", order: "ascending" });
  const [opened, setOpened] = useState<Place>();

  const text = search.trimStart().toLowerCase();
  const found = useMemo(() => startingWith(text), [text]);
  const query = useMemo(() => rowsOf(found, state, sort.column), [found, state, sort.column]);
  const count = useValue(query, (rows) => rows?.size ?? 0);
  const counts = useLive(countByState, [found]);

  return (
    <>
      <header>
        <h1>ZIP codes</h1>
        <SaveStatus />
        <UndoButtons />
        <input
          type="search"
          aria-label="Search"
          placeholder="Start of a city or a code"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      </header>
      <States counts={counts} chosen={state} onChoose={setState} />
      <Grid
        question={`${text}/${state}`}
        count={count}
        sort={sort}
        onSort={setSort}
        drawRows={(lines) => <LiveRows query={query} lines={lines} onOpen={setOpened} />}
      />
      {opened && <Editor place={opened} onSave={edit} onClose={() => setOpened(undefined)} />}
    </>
  );
}
