// The saved page, which shows the one answer that it holds.

import { createMap, drawCredit, fitOnceShown } from "./base-map.mjs";
import { Results } from "./results.mjs";
import { tag } from "./tags.mjs";

const { answer, streets } = GIVEN;
const map = createMap();
fitOnceShown(map, answer.bounds);
drawCredit(map, answer.attribution);
createStreets(map).add(streets);

const { line } = answer.preferred;
if (line.length) {
  tag(line[0], "end", "Start", { interactive: false }).addTo(map);
  tag(line[line.length - 1], "end", "End", { interactive: false }).addTo(map);
}

/** @type {Results} */
const results = new Results(map, (choice) => results.show(answer, choice));
results.show(answer, null);
