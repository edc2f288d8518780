#pragma once

#include <string_view>

namespace northmark::reports_detail {

inline constexpr std::string_view html_style = R"css(
:root { color-scheme: light dark;
  --page: #f4f6f9; --card: #fff; --ink: #18212f; --faint: #5d6b80; --line: #dde3ec;
  --pass: #17794a; --fail: #c42b35; --error: #7a3cc2; --warning: #a86200; --data: #2f74d0 }
@media (prefers-color-scheme: dark) { :root {
  --page: #0e141d; --card: #17202d; --ink: #e4eaf3; --faint: #93a1b5; --line: #2a3648;
  --pass: #4cc38a; --fail: #ff7b83; --error: #bd93f9; --warning: #f0b04a; --data: #5b9df5 } }
* { box-sizing: border-box }
body { margin: 0 auto; max-width: 1120px; padding: 24px; background: var(--page);
  color: var(--ink); font: 15px/1.5 system-ui, "Segoe UI", Roboto, Helvetica, Arial, sans-serif;
  overflow-wrap: anywhere }
.pass { --tone: var(--pass) } .fail { --tone: var(--fail) } .error { --tone: var(--error) }
.warning { --tone: var(--warning) } .skipped { --tone: var(--faint) }
header, section { background: var(--card); border: 1px solid var(--line); border-radius: 10px;
  padding: 18px 22px; margin-bottom: 16px }
header { border-left: 10px solid var(--tone); display: flex; gap: 8px 28px; align-items: center;
  flex-wrap: wrap }
h1 { margin: 0; font-size: 44px; line-height: 1; color: var(--tone) }
header p { margin: 0; font-size: 18px; font-weight: 600 }
header p.faint { font-size: 14px; font-weight: 400 }
h2 { margin: 0 0 10px; font-size: 13px; letter-spacing: .08em; text-transform: uppercase;
  color: var(--faint) }
.faint, dt, th, figcaption { color: var(--faint) }
.scroll { overflow-x: auto }
table { border-collapse: collapse; width: 100%; margin-bottom: 8px; overflow-wrap: break-word }
th, td { text-align: left; padding: 5px 18px 5px 0; border-bottom: 1px solid var(--line);
  vertical-align: top }
th { font-size: 13px; font-weight: 500 }
.number { text-align: right; font-variant-numeric: tabular-nums }
details { margin: 8px 0 }
details details { margin-left: 20px }
summary { cursor: pointer; font-weight: 600 }
summary .faint { font-weight: 400 }
.badge { display: inline-block; min-width: 62px; padding: 0 8px; border-radius: 5px;
  background: var(--tone); color: var(--card); font-size: 12px; line-height: 20px;
  text-align: center; text-transform: uppercase }
article { border-left: 3px solid var(--tone); margin: 12px 0 12px 4px; padding-left: 14px }
article p { margin: 0 }
dl { display: grid; grid-template-columns: 84px 1fr; margin: 4px 0; font-size: 14px }
dd { margin: 0; white-space: pre-wrap }
dd, .chips span { font-family: ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace;
  font-size: 13px; line-height: 21px }
mark { background: var(--tone); color: var(--card); border-radius: 3px; padding: 1px 3px;
  font-weight: 700 }
.chips { display: flex; flex-wrap: wrap; gap: 4px; margin: 2px 0 10px }
.chips span { padding: 0 7px; border-radius: 5px; border: 1px dashed var(--faint);
  color: var(--faint) }
.chips .seen { border: 1px solid var(--pass); background: var(--pass); color: var(--card) }
figure { margin: 8px 0 }
figcaption { font-size: 13px }
.plans { display: grid; gap: 0 16px;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, 440px), 1fr)) }
svg { display: block; width: 100%; height: auto }
svg text { fill: var(--faint); font-size: 12px }
.grid { stroke: var(--line) }
.gap { stroke: var(--faint); stroke-dasharray: 2 4 }
.bar, .dot { fill: var(--data) }
.sign { fill: var(--tone) }
.limit { stroke: var(--fail); stroke-dasharray: 6 4 }
.plan { background: #09121f; border-radius: 8px }
.plan path { fill: none; stroke-linecap: round }
.plan .grid { stroke: #1a2a41; stroke-width: 1.5 }
.plan .scale { stroke: #a9b8cd; stroke-width: 3 }
.plan text { fill: #a9b8cd; font-size: 24px }
)css";

}  // namespace northmark::reports_detail
