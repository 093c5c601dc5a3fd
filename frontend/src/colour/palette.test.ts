import { expect, test } from "vitest";
import { DISTRICT_COLOURS, FILL_COLOURS } from "./palette";

// Machado, Oliveira and Fernandes (2009), at full severity; they act on linear RGB.
const VISIONS = {
  typical: [1, 0, 0, 0, 1, 0, 0, 0, 1],
  protanopia: [0.152, 1.053, -0.205, 0.115, 0.786, 0.099, -0.004, -0.048, 1.052],
  deuteranopia: [0.367, 0.861, -0.228, 0.28, 0.673, 0.047, -0.012, 0.043, 0.969],
  tritanopia: [1.256, -0.077, -0.179, -0.078, 0.931, 0.148, 0.005, 0.691, 0.304],
};
const TO_XYZ_OVER_WHITE = [0.434, 0.376, 0.19, 0.213, 0.715, 0.072, 0.018, 0.109, 0.873];

const times = (matrix: number[], [red, green, blue]: number[]) =>
  [0, 3, 6].map((row) => matrix[row] * red + matrix[row + 1] * green + matrix[row + 2] * blue);

function lab(colour: string, vision: number[]) {
  const linear = [1, 3, 5].map(
    (at) => ((parseInt(colour.slice(at, at + 2), 16) / 255 + 0.055) / 1.055) ** 2.4,
  );
  const [x, y, z] = times(TO_XYZ_OVER_WHITE, times(vision, linear)).map(Math.cbrt);
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

function leastDistance(colours: string[], vision: number[]) {
  const seen = colours.map((colour) => lab(colour, vision));
  const distances = seen.flatMap((one, at) =>
    seen.slice(0, at).map((other) => Math.hypot(...one.map((value, axis) => value - other[axis]))),
  );
  return Math.min(...distances);
}

test.each(Object.entries(VISIONS))("district colours stay apart with %s", (_, vision) => {
  expect(leastDistance(DISTRICT_COLOURS, vision)).toBeGreaterThan(10);
  expect(leastDistance(FILL_COLOURS, vision)).toBeGreaterThan(7);
});
