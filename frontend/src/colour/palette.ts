/** Colours that stay apart under the common kinds of colour blindness. */

/** Paul Tol's light scheme, with a violet in place of its olive. */
export const DISTRICT_COLOURS = [
  "#77aadd",
  "#eedd88",
  "#ee8866",
  "#44bb99",
  "#ffaabb",
  "#99ddff",
  "#bbcc33",
  "#8a6fae",
];

/** Further colours, for a district whose neighbours have taken all the others. */
export const RESERVE_COLOURS = ["#a8683a", "#2f6f62", "#e6d5f0", "#3f62c0"];

export const FILL_COLOURS = [...DISTRICT_COLOURS, ...RESERVE_COLOURS];

/** Okabe and Ito's colours, one for each plan or series in a chart. */
export const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

/** Cynthia Brewer's yellow-green-blue and red-blue ramps. */
export const SEQUENTIAL = ["#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#2c7fb8", "#253494"];
export const DIVERGING = ["#b2182b", "#ef8a62", "#fddbc7", "#d1e5f0", "#67a9cf", "#2166ac"];

export const INK = "#16283c";
export const ACCENT = "#1d5a96";
export const ALERT = "#c1121f";
export const LAND = "#fbfcfd";
export const FADED = "#e3e7eb";

/** Red, green, blue and alpha bytes as one little-endian word, the way a texture holds them. */
export function pack(colour: string): number {
  const value = parseInt(colour.slice(1), 16);
  return (0xff000000 | ((value & 0xff) << 16) | (value & 0xff00) | (value >> 16)) >>> 0;
}
