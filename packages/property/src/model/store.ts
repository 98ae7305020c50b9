import { inTransaction, isTracking } from "@tendril/core/internal";
import { Cell } from "../cell.js";
import { ValidationError, type ValidationIssue } from "../errors.js";
import { UNSET } from "../rules.js";
import type { FieldInfo, Layout } from "./layout.js";

/**
 * The values of one instance. A value is kept bare until its field needs more: a reader, a default,
 * an undo step or a rule that looks back. It then moves into a `Cell`, for good. No reader has seen
 * a bare value, so writing one has nobody to tell.
 */
export class Store {
  readonly layout: Layout;
  private readonly bare: unknown[];
  private cells: (Cell<unknown> | undefined)[] | undefined = undefined;

  constructor(layout: Layout) {
    this.layout = layout;
    this.bare = layout.blank.slice();
  }

  get(index: number): unknown {
    const cell = this.cells?.[index];
    if (cell !== undefined) return cell.get();
    const value = this.bare[index];
    return value === UNSET || isTracking() ? this.cell(index).get() : value;
  }

  set(index: number, written: unknown): void {
    const { rules, needsCell } = this.layout.fields[index];
    const value = rules.accept(written);
    const cell = this.cells?.[index];
    if (cell !== undefined) cell.store(value);
    else if (needsCell || inTransaction()) this.cell(index).store(value);
    else this.bare[index] = value;
  }

  cell(index: number): Cell<unknown> {
    this.cells ??= new Array(this.bare.length);
    let cell = this.cells[index];
    if (cell === undefined) {
      cell = new Cell(this.layout.fields[index].rules, this.bare[index]);
      this.cells[index] = cell;
      this.bare[index] = UNSET;
    }
    return cell;
  }

  /** Whether a field has neither a value nor a default. It subscribes to that alone. */
  isMissing({ index, rules }: FieldInfo): boolean {
    if (rules.default !== undefined) return false;
    if (this.cells?.[index] === undefined && !isTracking()) return this.bare[index] === UNSET;
    return !this.cell(index).isSet;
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

  private initialize({ index, rules }: FieldInfo, written: unknown): void {
    this.bare[index] = rules.accept(written);
    // The time of this first value must be taken now.
    if (rules.clock !== undefined) this.cell(index);
  }
}
