// What the plain scripts, elements.js, chart.js and streets.js, give the modules.

type Child = Node | string | null | undefined | false;
type Attributes = Record<string, string | number | boolean>;
type Stroke = [rank: number, name: string, steps: number[]];
type Choose = (route: import("./answer.mjs").Route) => void;

/** What `page.py` writes into the page. */
declare const GIVEN: {
  tileUrl: string | null;
  tileCredit: string | null;
  unitsPerDegree: number;
  /** In the saved page. */
  answer: import("./answer.mjs").Answer;
  /** In the page of a catchment. */
  catchment: import("../../catchment/page.mjs").Catchment;
  /** In both of those. */
  streets: Stroke[];
  /** In the service's page. */
  squareDegrees: { roads: number; overview: number };
  /** In the service's page. */
  mostStops: number;
};

declare function byId(id: string): HTMLElement;
declare function filled<T extends Element>(node: T, attributes: Attributes, children: Child[]): T;
declare function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes?: Attributes,
  ...children: Child[]
): HTMLElementTagNameMap[K];
declare function svg(tag: string, attributes?: Attributes, ...children: Child[]): SVGElement;
declare function icon(path: string): SVGElement;
declare function button(
  attributes: Attributes,
  action: () => void,
  ...children: Child[]
): HTMLButtonElement;
declare function standFor<T extends Element | undefined>(
  node: T,
  route: import("./answer.mjs").Route,
  choose: Choose,
): T;

declare function drawChart(
  routes: import("./answer.mjs").Route[],
  numberOf: import("./answer.mjs").Numbering,
  answer: import("./answer.mjs").Answer,
  choose: Choose,
): Choose;

declare function createStreets(map: L.Map): { add(strokes: Stroke[]): void; clear(): void };
