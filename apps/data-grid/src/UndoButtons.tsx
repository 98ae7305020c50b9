import { useValue } from "@tendril/core/react";
import { history } from "./places";

export function UndoButtons() {
  const undo = useValue(history, (history) => history.undoLabel);
  const redo = useValue(history, (history) => history.redoLabel);
  return (
    <>
      <button
        type="button"
        disabled={!undo}
        title={undo && `Undo ${undo}`}
        onClick={() => history.undo()}
      >
        Undo
      </button>
      <button
        type="button"
        disabled={!redo}
        title={redo && `Redo ${redo}`}
        onClick={() => history.redo()}
      >
        Redo
      </button>
    </>
  );
}
