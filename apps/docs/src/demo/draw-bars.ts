import { axisX, axisY, gridY, plot, rectY } from "@observablehq/plot";
import type { Range } from "./dashboard.js";
import type { Field } from "./fields.js";

export const HEIGHT = 140;
export const MARGINS = { marginTop: 8, marginRight: 20, marginBottom: 24, marginLeft: 40 };

const compact = new Intl.NumberFormat("en", { notation: "compact" });

/** A histogram in grey, with the part inside the range in colour. */
export function drawBars(field: Field, heights: number[], range: Range, width: number): Element {
  const { least, most, barWidth, tickWidth } = field;
  const bars = heights.map((height, index) => {
    const from = least + index * barWidth;
    return { from, to: from + barWidth * 0.88, height };
  });
  const selected = bars
    .map((bar) => ({
      ...bar,
      from: Math.max(bar.from, range.from),
      to: Math.min(bar.to, range.to),
    }))
    .filter((bar) => bar.from < bar.to);
  const ticks = Array.from(
    { length: (most - least) / tickWidth + 1 },
    (_, n) => least + n * tickWidth,
  );
  const shape = { x1: "from", x2: "to", y: "height" };

  return plot({
    width,
    height: HEIGHT,
    ...MARGINS,
    style: { fontFamily: "inherit", fontSize: "11px" },
    x: { domain: [least, most] },
    y: { domain: [0, Math.max(4, ...heights)] },
    marks: [
      gridY({ ticks: 3 }),
      axisY({ ticks: 3, tickFormat: compact.format, tickSize: 0, tickPadding: 10, label: null }),
      axisX(ticks, { tickFormat: field.format, tickSize: 4, label: null }),
      rectY(bars, {
        ...shape,
        className: "bars",
        fill: "var(--vp-c-border)",
        ariaLabel: (bar) => `From ${field.format(bar.from)}: ${bar.height} flights`,
      }),
      rectY(selected, { ...shape, fill: "var(--vp-c-brand-1)", ariaHidden: "true" }),
    ],
  });
}
