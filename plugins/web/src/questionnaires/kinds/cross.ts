import { insist, list } from "../../json.ts";
import { at } from "../../lists.ts";
import { type Compiled, type Kind, readCommon } from "../question.ts";

/** The pair of two other questions' variables. It asks nothing new. */
export interface Cross extends Compiled<"cross"> {
  readonly axes: readonly [Compiled, Compiled];
}

export const cross: Kind<Cross> = {
  name: "cross",
  keys: ["cross"],
  read(data, find) {
    const [first, second] = list(data.cross, "a cross", 2, 2)
      .map(find)
      .filter(({ sizes, axes }) => sizes.length === 1 && !axes);
    insist(!!first && !!second && first !== second, "a cross is not of two variables");
    const width = at(second.sizes, 0);
    const fitsFormat2 = [first, second].every(({ kind }) => kind === "choices" || kind === "bins");
    return {
      ...readCommon("cross", data),
      axes: [first, second],
      dependsOn: [...new Set([...first.dependsOn, ...second.dependsOn])],
      sizes: [at(first.sizes, 0) * width],
      hashed: fitsFormat2 ? () => ({ cross: [first.name, second.name] }) : undefined,
      encode: (...given) => [
        at(first.encode(...given), 0) * width + at(second.encode(...given), 0),
      ],
    };
  },
};
