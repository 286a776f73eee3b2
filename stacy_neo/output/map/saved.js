// The saved page, which shows the one answer that it holds.

function main() {
  const { answer, streets, attribution } = GIVEN;
  const map = createMap();
  const fit = () => fitMap(map, answer.bounds);
  fit();
  // A notebook may lay the page out while it is still hidden.
  map.on("resize", (event) => (event.oldSize.x && event.oldSize.y) || fit());
  drawCredit(map, attribution);
  createStreets(map).add(streets);
  const { line } = answer.preferred;
  for (const [point, text] of line.length ? [[line[0], "Start"], [line.at(-1), "End"]] : []) {
    L.marker(point, { icon: endIcon(text), interactive: false, keyboard: false }).addTo(map);
  }
  new Results(map).show(answer);
}

main();
