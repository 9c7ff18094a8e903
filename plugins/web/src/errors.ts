/** Why an answer went no further. docs/reference/typescript.md#errors explains each. */
export type Reason =
  | "link"
  | "insecure"
  | "unsupported"
  | "survey"
  | "epsilon"
  | "budget"
  | "size"
  | "input"
  | "damaged"
  | "foreign"
  | "mismatched"
  | "storage"
  | "changed"
  | "elsewhere"
  | "second"
  | "begun"
  | "used"
  | "expired"
  | "revoked"
  | "closed"
  | "wave"
  | "refused"
  | "protocol"
  | "unavailable";

/** Every failure that is not a bug. Its message never holds an answer, an invitation or a voucher. */
export class VldpError extends Error {
  override readonly name = "VldpError";
  readonly reason: Reason;

  constructor(reason: Reason, message: string) {
    super(message);
    this.reason = reason;
  }
}
