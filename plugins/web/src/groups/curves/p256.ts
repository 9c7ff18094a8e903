import { p256_hasher } from "@noble/curves/nist.js";
import { groupOn } from "../group.ts";

export const p256 = groupOn(p256_hasher, "p256", 33);
