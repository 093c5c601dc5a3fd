import { expect, test } from "vitest";
import { formatBound, formatNumber, formatPercent, formatSeconds } from "./format";
import { sortRows } from "./sorting";

test("a small deviation does not read as none", () => {
  expect(formatPercent(0.000013)).toBe("0.001%");
  expect(formatPercent(-0.000013)).toBe("−0.001%");
  expect(formatPercent(-0)).toBe("0.00%");
});

test("a bound is rounded down where another number is rounded to the nearest", () => {
  expect([formatNumber(63.9996), formatBound(63.9996)]).toEqual(["64", "63.99"]);
  expect(formatBound(-10.9001)).toBe("−10.91");
  expect(formatBound(123_456.9)).toBe("123,456");
});

test("durations carry into the next unit", () => {
  expect([1.24, 59.6, 179.7, 7199].map(formatSeconds)).toEqual([
    "1.2 s",
    "60 s",
    "3 min 0 s",
    "2 h 0 min",
  ]);
});

test("rows without a value come last in both directions, and names sort by their numbers", () => {
  expect(sortRows([2, null, 10], (row) => row, false)).toEqual([2, 10, null]);
  expect(sortRows([2, null, 10], (row) => row, true)).toEqual([10, 2, null]);
  expect(sortRows(["Plan 10", "Plan 2"], (row) => row, false)).toEqual(["Plan 2", "Plan 10"]);
});
