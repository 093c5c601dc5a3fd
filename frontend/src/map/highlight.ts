import { arcsAround } from "./borders";
import { type Drawing, markers, outlines } from "./drawings";
import { centreOf, type Shapes } from "./shapes";

const MOST_MARKERS = 60;
const SMALL = 0.015;

/** Outlines some units. Those too small to notice on the whole map also get a ring, if few. */
export function highlight(shapes: Shapes, units: readonly number[], colour: string): Drawing[] {
  const arcs = arcsAround(shapes, units);
  const width = (unit: number) => shapes.unitBoxes[4 * unit + 2] - shapes.unitBoxes[4 * unit];
  const small = units.length > MOST_MARKERS ? [] : units.filter((unit) => width(unit) < SMALL);
  return [
    outlines(arcs, { colour: "#fff", width: 4.5 }),
    outlines(arcs, { colour, width: 2.25 }),
    markers(
      small.map((unit) => centreOf(shapes, unit)),
      colour,
      "ring",
    ),
  ];
}
