export const colours = { main: "#1b5fa8", accent: "#c2510a", muted: "#6b7580", pale: "#d9e6f5" } as const;

/** Distinguishable with the common kinds of colour blindness. */
export const palette: readonly string[] = [
  colours.main,
  colours.accent,
  "#00846b",
  "#a3479a",
  "#8a6d00",
  "#3f9fd8",
  "#333b44",
  "#d1546d",
  "#8b949e",
];

export const style: string = `
* { box-sizing: border-box; }
body { margin: 0; color: #1c2530; background: #fff; font: 16px/1.5 system-ui, "Liberation Sans", sans-serif; overflow-wrap: anywhere; }
main { max-width: 760px; margin: 0 auto; padding: 36px 20px; }
.kind { margin: 0; color: ${colours.main}; font-size: 13px; font-weight: 600; letter-spacing: .06em; text-transform: uppercase; }
.made { color: #55606b; font-size: 14px; }
header { margin-bottom: 20px; }
code { font-size: .92em; white-space: nowrap; }
h1 { margin: 8px 0 4px; font-size: clamp(22px, 4.5vw, 30px); line-height: 1.25; }
h2 { margin: 0 0 10px; font-size: 19px; break-after: avoid; }
h3 { margin: 16px 0 4px; font-size: 15px; break-after: avoid; }
section { padding: 22px 0; border-top: 1px solid #dde2e7; }
p { margin: 0 0 12px; }
aside { margin-bottom: 24px; padding: 14px 18px; border-left: 4px solid ${colours.accent}; background: #fdf5ee; font-size: 15px; }
aside h2 { font-size: 16px; }
ul { margin: 0; padding-left: 18px; }
.doubts { border-color: #a01616; background: #fdf0f0; }
.doubts h2 { color: #a01616; }
figure { margin: 14px 0; break-inside: avoid; }
figcaption, footer { color: #55606b; font-size: 14px; }
footer { padding-top: 18px; border-top: 1px solid #dde2e7; }
svg { display: block; max-width: 100%; height: auto; margin-bottom: 6px; }
.narrow { display: none; }
.panels { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(300px, 100%), 1fr)); align-items: center; gap: 8px 20px; }
.scroll { margin-bottom: 12px; overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 14px 5px 0; border-bottom: 1px solid #e8ecef; text-align: left; vertical-align: top; }
th { color: #55606b; font-weight: 600; }
tr { break-inside: avoid; }
tr > :first-child { min-width: 8em; }
.numbers tr > :not(:first-child) { text-align: right; white-space: nowrap; }
summary { color: ${colours.main}; cursor: pointer; }
@media screen and (max-width: 560px) { .wide { display: none; } .narrow { display: block; } main { padding: 24px 16px; } }
@page { margin: 16mm; }
@media print {
  main { padding: 0; }
  body { font-size: 13px; print-color-adjust: exact; }
  section { padding: 12px 0; }
  aside, .scroll:not(:has(tr:nth-child(20))) { break-inside: avoid; }
  h2 + p { break-after: avoid; }
  .scroll { overflow: visible; }
  summary { display: none; }
  ::details-content { content-visibility: visible; }
}
`;
