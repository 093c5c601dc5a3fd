import { expect, test } from "vitest";
import { begin, endStroke, type History, paint, redo, undo, wholeRegions } from "./history";

const districts = (history: History) => [...history.assignment];

test("one undo takes back a whole stroke, and redo repeats it", () => {
  const painted = endStroke(paint(paint(begin([1, 1, 2, 2]), [0], 3, []), [0, 2], 3, []));
  expect(districts(painted)).toEqual([3, 1, 3, 2]);
  expect(districts(undo(painted))).toEqual([1, 1, 2, 2]);
  expect(districts(redo(undo(painted)))).toEqual([3, 1, 3, 2]);
});

test("a new stroke ends what could be redone, but one that changes nothing does not", () => {
  const undone = undo(paint(begin([1, 1]), [0], 2, []));
  expect(districts(redo(endStroke(paint(undone, [1], 1, []))))).toEqual([2, 1]);
  expect(districts(redo(endStroke(paint(undone, [1], 3, []))))).toEqual([1, 3]);
});

test("a locked district neither loses nor gains units, and cannot be erased", () => {
  const start = begin([1, 2, 3]);
  expect(districts(paint(start, [0, 1], 3, [1]))).toEqual([1, 3, 3]);
  expect(districts(paint(start, [1, 2], 1, [1]))).toEqual([1, 2, 3]);
  expect(districts(paint(start, [0, 1], 0, [1]))).toEqual([1, 0, 3]);
});

test("painting a region takes all its units, but not all the units without one", () => {
  const regions = ["a", "b", "a", "", ""];
  expect(wholeRegions([0], regions)).toEqual([0, 2]);
  expect(wholeRegions([3], regions)).toEqual([3]);
});
