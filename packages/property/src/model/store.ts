import { inTransaction, isTracking } from "@tendril/core/internal";
import { Cell } from "../cell.js";
import { ValidationError, type ValidationIssue } from "../errors.js";
import { UNSET } from "../rules.js";
import type { FieldInfo, Layout } from "./layout.js";

/**
 * The values of one instance. A slot holds a bare value until its field needs more: a reader, a
 * default, an undo step or a rule that looks back. From then on it holds a `Cell`, which has the value.
 * No reader has seen a bare value, so writing one has nobody to tell.
 */
export class Store {
  readonly layout: Layout;
  private readonly slots: unknown[];

  constructor(layout: Layout) {
    this.layout = layout;
    this.slots = layout.blank.slice();
  }

  get(index: number): unknown {
    const slot = this.slots[index];
    if (slot instanceof Cell) return slot.get();
    return slot === UNSET || isTracking() ? this.cell(index).get() : slot;
  }

  set(index: number, written: unknown): void {
    const field = this.layout.fields[index];
    const value = field.rules.accept(written);
    const slot = this.slots[index];
    if (slot instanceof Cell) slot.store(value);
    else if (canBeBare(field, value) && !inTransaction()) this.slots[index] = value;
    else this.cell(index).store(value);
  }

  cell(index: number): Cell<unknown> {
    const slot = this.slots[index];
    if (slot instanceof Cell) return slot;
    const cell = new Cell(this.layout.fields[index].rules, slot);
    this.slots[index] = cell;
    return cell;
  }

  /** Whether a field has neither a value nor a default. It subscribes to that alone. */
  isMissing({ index, rules }: FieldInfo): boolean {
    if (rules.default !== undefined) return false;
    const slot = this.slots[index];
    return slot instanceof Cell || isTracking() ? !this.cell(index).isSet : slot === UNSET;
  }

  /** The values and defaults of the chosen fields, by name. It subscribes to them. */
  toRecord(isChosen: (field: FieldInfo) => boolean): Record<string, unknown> {
    const record: Record<string, unknown> = {};
    for (const field of this.layout.fields) {
      if (isChosen(field) && !this.isMissing(field)) record[field.name] = this.get(field.index);
    }
    return record;
  }

  /**
   * Writes each member of `data` to its field, and then throws one error for all that were refused.
   * The caller is untracked, and undoes the rest.
   *
   * @param isNew Whether these are the instance's first values, which no transaction takes back.
   */
  write(data: Record<string, unknown>, isNew: boolean): void {
    let issues: ValidationIssue[] | undefined;
    for (const name of Object.keys(data)) {
      const field = this.layout.byName.get(name);
      if (field === undefined) {
        issues ??= [];
        issues.push({ message: "is not a field", path: [name] });
        continue;
      }
      try {
        if (isNew) this.initialize(field, data[name]);
        else this.set(field.index, data[name]);
      } catch (error) {
        if (!(error instanceof ValidationError)) throw error;
        issues ??= [];
        for (const issue of error.issues) issues.push(issue);
      }
    }
    if (issues !== undefined) throw new ValidationError(this.layout.className, issues);
  }

  private initialize(field: FieldInfo, written: unknown): void {
    const value = field.rules.accept(written);
    this.slots[field.index] = canBeBare(field, value) ? value : new Cell(field.rules, value);
  }
}

function canBeBare(field: FieldInfo, value: unknown): boolean {
  // A property that is kept in a field would be taken for the field's own cell.
  return !field.needsCell && !(value instanceof Cell);
}
