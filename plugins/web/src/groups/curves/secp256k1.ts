import { secp256k1_hasher } from "@noble/curves/secp256k1.js";
import { groupOn } from "../group.ts";

export const secp256k1 = groupOn(secp256k1_hasher, "secp256k1", 33);
