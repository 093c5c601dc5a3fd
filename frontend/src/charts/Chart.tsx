import * as Plot from "@observablehq/plot";
import { type ReactNode, useEffect, useRef, useState } from "react";
import type { LegendEntry } from "../colour/shading";
import { Legend } from "../ui/Legend";

interface Props {
  title: string;
  /** Drawn again whenever this changes identity, so memoise it. */
  options: Plot.PlotOptions;
  legend?: LegendEntry[];
  /** Lets the caller wire up the marks once they exist. */
  onDrawn?: (chart: Element) => void;
  children?: ReactNode;
}

export function Chart({ title, options, legend, onDrawn, children }: Props) {
  const holder = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry.contentRect.width));
    if (holder.current) observer.observe(holder.current);
    return () => observer.disconnect();
  }, []);
  useEffect(() => {
    if (!width) return;
    const chart = Plot.plot({
      width,
      marginLeft: 46,
      marginRight: 10,
      style: { fontFamily: "inherit", fontSize: "11px" },
      ...options,
    });
    // The content security policy forbids Plot's style element, and groups may carry no label.
    chart.querySelector("style")?.remove();
    for (const group of chart.querySelectorAll("g[aria-label]"))
      group.removeAttribute("aria-label");
    chart.setAttribute("role", onDrawn ? "group" : "img");
    chart.setAttribute("aria-label", title);
    onDrawn?.(chart);
    holder.current?.replaceChildren(chart);
  }, [width, options, title, onDrawn]);
  return (
    <figure className="chart">
      <figcaption>{title}</figcaption>
      <div ref={holder} style={{ height: options.height }} />
      {legend && <Legend entries={legend} />}
      {children && <p className="hint">{children}</p>}
    </figure>
  );
}
