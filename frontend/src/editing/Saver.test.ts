import { expect, test } from "vitest";
import { Saver, type SaveState } from "./Saver";

function saverOver(fails: () => boolean) {
  const stored: [string, number][] = [];
  const states: SaveState[] = [];
  const store = async (edit: string, version: number) => {
    await Promise.resolve();
    if (fails()) throw new Error("offline");
    stored.push([edit, version]);
    return version + 1;
  };
  return { saver: new Saver(1, store, (state) => states.push(state)), stored, states };
}

test("edits made during a save follow it as one, on the new version", async () => {
  const { saver, stored, states } = saverOver(() => false);
  saver.offer("first");
  const flushed = saver.flush();
  saver.offer("second");
  saver.offer("third");
  await Promise.all([flushed, saver.flush()]);
  expect(stored).toEqual([
    ["first", 1],
    ["third", 2],
  ]);
  expect(states).toEqual(["saved"]);
});

test("an edit outlasts a failed save", async () => {
  let offline = true;
  const { saver, stored } = saverOver(() => offline);
  saver.offer("stroke");
  await expect(saver.flush()).rejects.toThrow("offline");
  expect(saver.clean).toBe(false);
  offline = false;
  await saver.flush();
  expect(stored).toEqual([["stroke", 1]]);
});
