/** The ways in which the organiser has sorted people. An invitation has a label from each. */

import { list, object } from "../json.ts";
import { Categories } from "../matching/categories.ts";
import { readName } from "./question.ts";
import { insistDistinct } from "./question-list.ts";

export const [MAX_GROUPINGS, MAX_GROUP_LABELS] = [8, 1024];

export interface Grouping {
  readonly name: string;
  readonly labels: Categories;
}

export function readGroupings(data: unknown): Grouping[] {
  const groupings = list(data, "the groups", 1, MAX_GROUPINGS).map((entry) => {
    const { name, labels } = object(entry, "a group", ["name", "labels"]);
    const listed = list(labels, "a group's labels", 2, MAX_GROUP_LABELS);
    return { name: readName(name), labels: new Categories(listed) };
  });
  insistDistinct(groupings);
  return groupings;
}
