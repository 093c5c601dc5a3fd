import { expect, test } from "vitest";
import { roundedUp, verdict } from "./proof";

const words = (objective: number, bound: number | null) =>
  verdict({ status: "feasible", objective, bound }).words;

test("only the status optimal is called proven, even when the bound meets the objective", () => {
  expect(verdict({ status: "optimal", objective: 64, bound: 64 }).words).toBe("Proven optimal");
  expect(words(64, 64)).toBe("Within 0.1% of the best possible");
});

test("the gap is a share of the smaller figure, also below zero", () => {
  expect(words(103, 100)).toBe("Within 3% of the best possible");
  expect(words(-8, -10)).toBe("Within 25% of the best possible");
});

test("a gap is rounded up, never down", () => {
  expect(roundedUp(0.030001)).toBe("3.1%");
  expect(roundedUp(0.1201)).toBe("12.1%");
  for (let share = 1e-7; share < 1; share *= 1.37) {
    expect(parseFloat(roundedUp(share))).toBeGreaterThanOrEqual(share * 100);
  }
});

test("no bound, a bound of zero and a bound on the other side of zero promise nothing", () => {
  for (const bound of [null, 0, -1]) expect(words(5, bound)).toBe("Best found; no proof");
});
