/** Every kind of question. A line here registers one. */

export { bins } from "./bins.ts";
export { choices } from "./choices.ts";
export { cross } from "./cross.ts";
export { freeText } from "./free-text.ts";
export { multiple } from "./multiple.ts";
export { range } from "./range.ts";
export { score } from "./score.ts";
export { vouched } from "./vouched.ts";
