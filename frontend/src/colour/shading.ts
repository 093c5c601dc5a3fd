/** Turns a column into a colour per unit and a legend. */
import { formatNumber, formatPercent } from "../ui/format";
import { DISTRICT_COLOURS, DIVERGING, FADED, pack, SEQUENTIAL } from "./palette";

export type ColumnValues = (number | string | null)[];

export interface LegendEntry {
  colour: string;
  label: string;
  /** A line or a character to show in place of a filled square. */
  line?: "solid" | "dashed";
  mark?: string;
}

export interface Shading {
  fills: Uint32Array;
  legend: LegendEntry[];
}

const MINORITY_BREAKS = [0.1, 0.2, 0.3, 0.4, 0.5];
const VOTE_BREAKS = [0.35, 0.45, 0.5, 0.55, 0.65];
const MOST_CATEGORIES_LISTED = 16;
const NO_VALUE = { colour: FADED, label: "No value" };

export function ratios(parts: ColumnValues, wholes: ColumnValues): (number | null)[] {
  return parts.map((part, unit) => {
    const whole = wholes[unit];
    return typeof part === "number" && typeof whole === "number" && whole ? part / whole : null;
  });
}

/** Breaks that put about as many units in each class. The lowest value never opens a class. */
function quantileBreaks(values: number[], classes: number): number[] {
  const sorted = Float64Array.from(values).sort();
  const breaks = Array.from(
    { length: classes - 1 },
    (_, at) => sorted[Math.floor(((at + 1) * sorted.length) / classes)],
  );
  return [...new Set(breaks)].filter((value) => value > sorted[0]);
}

function shadeClasses(
  values: ColumnValues,
  breaks: number[],
  ramp: string[],
  format: (value: number) => string,
): Shading {
  const step = (ramp.length - 1) / Math.max(1, breaks.length);
  const legend = Array.from({ length: breaks.length + 1 }, (_, at) => {
    const [low, high] = [breaks[at - 1], breaks[at]];
    let label = "All units";
    if (at > 0 && at < breaks.length) label = `${format(low)} to ${format(high)}`;
    else if (at > 0) label = `${format(low)} or more`;
    else if (breaks.length) label = `Under ${format(high)}`;
    return { colour: ramp[Math.round(at * step)], label };
  });
  const packed = legend.map((entry) => pack(entry.colour));
  const fills = Uint32Array.from(values, (value) =>
    typeof value === "number"
      ? packed[breaks.findLastIndex((low) => value >= low) + 1]
      : pack(FADED),
  );
  return { fills, legend: values.includes(null) ? [...legend, NO_VALUE] : legend };
}

export function shadeNumbers(values: ColumnValues, asShares: boolean): Shading {
  const numbers = values.filter((value) => typeof value === "number");
  const format = asShares ? (share: number) => formatPercent(share, 1) : formatNumber;
  const quantiles = quantileBreaks(numbers, SEQUENTIAL.length);
  // For a sizeable minority, what matters is how near each unit comes to a majority.
  const majorities = numbers.filter((share) => share >= 0.5).length / numbers.length;
  const isMinority = asShares && majorities > 0.02 && majorities < 0.4;
  return shadeClasses(values, isMinority ? MINORITY_BREAKS : quantiles, SEQUENTIAL, format);
}

export function shadeVoteShares(shares: ColumnValues): Shading {
  return shadeClasses(shares, VOTE_BREAKS, DIVERGING, (share) => formatPercent(share, 0));
}

export function shadeCategories(values: ColumnValues): Shading {
  const names = [...new Set(values)].filter((value) => value !== null && value !== "");
  names.sort((one, other) => String(one).localeCompare(String(other), "en", { numeric: true }));
  const colours = new Map<ColumnValues[number], string>(
    names.map((name, at) => [name, DISTRICT_COLOURS[at % DISTRICT_COLOURS.length]]),
  );
  const legend =
    names.length > MOST_CATEGORIES_LISTED
      ? [
          {
            colour: DISTRICT_COLOURS[0],
            label: `${formatNumber(names.length)} values; colours repeat`,
          },
        ]
      : [...colours].map(([name, colour]) => ({ colour, label: String(name) }));
  const fills = Uint32Array.from(values, (value) => pack(colours.get(value) ?? FADED));
  return { fills, legend: fills.includes(pack(FADED)) ? [...legend, NO_VALUE] : legend };
}
