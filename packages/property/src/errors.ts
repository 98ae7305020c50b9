const MOST_ISSUES_IN_MESSAGE = 20;

/** One reason why a value was refused. */
export interface ValidationIssue {
  /** The cause, in the validator's words. */
  readonly message: string;
  /** The keys that lead to the bad part, from the property's value or from the model. */
  readonly path: readonly PropertyKey[];
}

/** Thrown when a property or a model refuses a write. The old value is still in place. */
export class ValidationError extends Error {
  /** Always `"ValidationError"`. */
  override readonly name: string = "ValidationError";
  /** Every reason for the refusal. */
  readonly issues: readonly ValidationIssue[];

  /**
   * @param subject What refused the write. The message starts with it.
   * @param issues What was wrong, each with a message and a path.
   * @param options The error's `cause`, if it has one.
   */
  constructor(subject: string, issues: readonly ValidationIssue[], options?: ErrorOptions) {
    super(`${subject}: ${summarize(issues)}`, options);
    this.issues = issues;
  }
}

/** Thrown when a property or a field is read while it has neither a value nor a default. */
export class UnsetError extends Error {
  /** Always `"UnsetError"`. */
  override readonly name: string = "UnsetError";
}

/** A path as it would be written in code: `items[2].price`. */
export function formatPath(path: readonly PropertyKey[]): string {
  return path
    .map((key, place) => {
      if (typeof key !== "string") return `[${String(key)}]`;
      return place === 0 ? key : `.${key}`;
    })
    .join("");
}

/** One issue as a part of a message: `balance: must not be negative`. */
export function formatIssue({ message, path }: ValidationIssue): string {
  return path.length === 0 ? message : `${formatPath(path)}: ${message}`;
}

function summarize(issues: readonly ValidationIssue[]): string {
  const parts = issues.slice(0, MOST_ISSUES_IN_MESSAGE).map(formatIssue);
  if (issues.length > parts.length) parts.push(`and ${issues.length - parts.length} more`);
  return parts.join("; ");
}
