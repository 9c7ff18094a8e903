import { p256 } from "./curves/p256.ts";
import { ristretto255 } from "./curves/ristretto255.ts";
import { secp256k1 } from "./curves/secp256k1.ts";
import type { Group } from "./group.ts";

/** A page's script may leave some out: see build.mjs. */
export const GROUPS: readonly Group[] = [ristretto255, secp256k1, p256].filter(Boolean);
