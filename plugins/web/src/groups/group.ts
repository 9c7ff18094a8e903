/** A member of a group of prime order. Addition is total: it takes the identity, and doubles. */
export interface Element {
  add(other: Element): Element;
  double(): Element;
  negate(): Element;
  is0(): boolean;
  toBytes(): Uint8Array;
}

/** All that the protocols know of a group. */
export interface Group {
  readonly name: string;
  readonly order: bigint;
  readonly elementSize: number;
  readonly generator: Element;
  readonly identity: Element;
  /** Throws unless `bytes`, of `elementSize`, is the one encoding of a member. */
  decode(bytes: Uint8Array): Element;
  /** By the group's suite of RFC 9380. */
  hashToElement(message: Uint8Array, domain: string): Element;
}

/** As noble has it. */
interface Curve {
  Point: {
    BASE: Element;
    ZERO: Element;
    Fn: { ORDER: bigint };
    fromBytes(bytes: Uint8Array): Element;
  };
  hashToCurve(message: Uint8Array, options: { DST: string }): Element;
}

export function groupOn(curve: Curve, name: string, elementSize: number): Group {
  const { Point } = curve;
  return {
    name,
    order: Point.Fn.ORDER,
    elementSize,
    generator: Point.BASE,
    identity: Point.ZERO,
    decode: (bytes) => Point.fromBytes(bytes),
    hashToElement: (message, DST) => curve.hashToCurve(message, { DST }),
  };
}
