import { ristretto255_hasher } from "@noble/curves/ed25519.js";
import { groupOn } from "../group.ts";

export const ristretto255 = groupOn(ristretto255_hasher, "ristretto255", 32);
