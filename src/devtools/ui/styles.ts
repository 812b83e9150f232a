// Sizes are in pixels, since a page may set its root's font size to anything. Only an important rule on the host
// outranks the page's own, and `all` leaves out `direction`.
// A wide panel is as wide with the page's scroll bar as without, since making room for it can bring one.
export const STYLES = `
:host { all: initial !important; position: fixed !important; z-index: 2147483647 !important; direction: ltr !important }
:host::before, :host::after { content: none !important }
@media print { :host { display: none !important } }

.root {
  --back: #fff; --shade: #f5f6f8; --hover: #eceef2; --line: #d9dde4; --text: #1b2130; --dim: #565f71;
  --accent: #1d55cf; --chosen: #e6eeff;
  --green: #11682f; --green-back: #dcf5e3; --amber: #7d4a00; --amber-back: #fdefcd; --red: #b01d28; --red-back: #fde4e4;
  --blue: #174bb8; --blue-back: #dde9ff; --violet: #6a32bd; --violet-back: #efe5ff; --grey-back: #e9ebf0;
  --mono: 12px/20px ui-monospace, SFMono-Regular, Menlo, Consolas, 'DejaVu Sans Mono', monospace;
  color-scheme: light; color: var(--text); font: 13px/20px system-ui, -apple-system, 'Segoe UI', sans-serif;
}
@media (prefers-color-scheme: dark) {
  .root {
    --back: #15181f; --shade: #1c2029; --hover: #262b36; --line: #333a48; --text: #e5e9f0; --dim: #a3adbf;
    --accent: #8db4ff; --chosen: #1e2c4a;
    --green: #7fdc9c; --green-back: #15351f; --amber: #f3c566; --amber-back: #3c2e0e; --red: #ffa0a0; --red-back: #451b1e;
    --blue: #9fc1ff; --blue-back: #1b3059; --violet: #ceb0ff; --violet-back: #32224f; --grey-back: #2a303c;
    color-scheme: dark;
  }
}

* { box-sizing: border-box; scrollbar-width: thin }
ul, dl, dd, p { margin: 0; padding: 0; list-style: none }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px }
button, input, select, textarea {
  font: inherit; color: inherit; background: var(--back); border: 1px solid var(--line); border-radius: 6px;
  min-height: 26px; margin: 0; padding: 2px 9px;
}
button { cursor: pointer; white-space: nowrap }
button:hover { background: var(--hover) }
button[aria-disabled] { cursor: default; opacity: .45; background: var(--back) }
button[aria-pressed=true], [data-slow=true] select { color: var(--amber); background: var(--amber-back); border-color: currentColor }
select { padding: 2px 4px }
input { flex: 0 1 200px; min-width: 0 }
::placeholder { color: var(--dim); opacity: 1 }
textarea { width: 100%; font: var(--mono); resize: vertical; display: block }

[data-state] { --tone: var(--dim); --tone-back: var(--grey-back) }
[data-state=fresh], [data-state=done] { --tone: var(--green); --tone-back: var(--green-back) }
[data-state=stale] { --tone: var(--amber); --tone-back: var(--amber-back) }
[data-state=failed] { --tone: var(--red); --tone-back: var(--red-back) }
[data-state=loading], [data-state=streaming], [data-state=sending] { --tone: var(--blue); --tone-back: var(--blue-back) }
[data-state=paused], [data-state=pending], [data-state=queued] { --tone: var(--violet); --tone-back: var(--violet-back) }

.launcher {
  position: fixed; right: 12px; bottom: 12px; display: flex; align-items: center; gap: 7px; height: 36px; padding: 0 9px;
  max-width: calc(100vw - 24px); border-radius: 18px; font-weight: 600; box-shadow: 0 2px 8px #0003;
}
.launcher[data-on=true] { color: var(--amber); background: var(--amber-back); border-color: currentColor; padding-right: 13px }
.mark { flex: none; width: 16px; height: 16px; border: 2px solid var(--accent); border-radius: 50%; background: linear-gradient(transparent 45%, var(--accent) 45%) }

.panel {
  position: fixed; inset: auto 0 0; max-height: 100vh; display: flex; flex-direction: column;
  background: var(--back); border-top: 1px solid var(--line); box-shadow: 0 -4px 16px #0002;
}
.resizer { position: absolute; inset: -5px 0 auto; height: 9px; cursor: ns-resize; touch-action: none }
.resizer::after { content: ''; display: block; width: 40px; height: 5px; margin: 2px auto; border-radius: 3px; background: var(--dim) }
.resizer:hover::after { background: var(--accent) }
.bar { display: flex; flex-wrap: wrap; align-items: center; gap: 0 8px; padding: 0 8px 0 4px; background: var(--shade); border-bottom: 1px solid var(--line) }
.tabs { display: flex; flex: 1 1 0; min-width: 0; overflow-x: auto; scrollbar-width: none }
.tab { height: 38px; padding: 0 12px; border: 0; border-radius: 0; background: none; color: var(--dim); font-weight: 600 }
.tab[aria-selected=true] { color: var(--text); box-shadow: inset 0 -2px var(--accent) }
.count { margin-left: 6px; padding: 1px 6px; border-radius: 9px; font-size: 11px; background: var(--grey-back) }
.conditions, .field { display: flex; align-items: center; gap: 8px }
.field { gap: 6px }
.field > span, .dim, dt, .note, .figure, .remarks { color: var(--dim) }
.close { width: 28px; padding: 0; border: 0; background: none; font-size: 20px }
.close::before { content: '×' }
.held { display: flex; align-items: center; gap: 8px; padding: 4px 12px; white-space: nowrap; background: var(--amber-back); border-bottom: 1px solid var(--line) }

.body { flex: 1; min-height: 0; display: flex; flex-direction: column }
.toolbar { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 12px; padding: 6px 12px; border-bottom: 1px solid var(--line) }
.chips { display: flex; gap: 4px; margin-left: auto; max-width: 100%; overflow-x: auto; scrollbar-width: none }
.chip { border-color: transparent; border-radius: 13px; font-size: 12px; color: var(--tone); background: var(--tone-back) }
.chip[data-none=true] { color: var(--dim); background: none }
.chip[aria-pressed=true] { color: var(--back); background: var(--tone) }
.split { flex: 1; min-height: 0; display: flex }
.master { flex: 1 1 0; min-width: 0; min-height: 0; display: flex; flex-direction: column; container-type: inline-size }
.master > .note { margin: auto; padding: 16px; text-align: center }
.list { flex: 1; overflow: hidden auto; overflow-anchor: none; overscroll-behavior: contain }
.rows { position: relative }
.row { position: absolute; left: 0; right: 0; height: 28px; display: flex; align-items: center; gap: 10px; padding: 0 12px; cursor: pointer; white-space: nowrap; border-bottom: 1px solid var(--shade) }
.row:hover { background: var(--shade) }
.row[aria-selected=true] { background: var(--chosen); box-shadow: inset 3px 0 var(--accent) }
.title { flex: 1 1 0; min-width: 0; font: var(--mono); overflow: hidden; text-overflow: ellipsis }
.remarks { flex: 1.2 1 0; min-width: 0; overflow: hidden; text-overflow: ellipsis }
.label { flex: 0 1 auto; min-width: 0; overflow: hidden; text-overflow: ellipsis; font: var(--mono); font-weight: 600 }
.last { order: 1 }
.figure { flex: none; min-width: 46px; text-align: right; font-size: 12px; font-variant-numeric: tabular-nums; white-space: nowrap }
.badge, .tag { flex: none; padding: 0 6px; border-radius: 4px; font-size: 11px; font-weight: 600; line-height: 18px; text-align: center }
.badge { min-width: 58px; color: var(--tone); background: var(--tone-back) }
.tag { color: var(--violet); box-shadow: inset 0 0 0 1px }
.meter { flex: 0 0 90px }
.meter > span { display: block; min-width: 2px; height: 6px; border-radius: 3px; background: var(--accent); opacity: .6 }
@container (max-width: 760px) { .wide { display: none } }

.detail { flex: 1.15 1 0; min-width: 0; min-height: 0; overflow: auto; overscroll-behavior: contain; padding: 10px 14px; border-left: 1px solid var(--line); overflow-wrap: anywhere }
.detail > * + * { margin-top: 10px }
.subject { display: flex; align-items: baseline; gap: 8px }
.subject > .title { font-size: 13px; font-weight: 600 }
.actions { display: flex; flex-wrap: wrap; gap: 6px }
dl > div { display: flex; gap: 8px }
dt { flex: 0 0 88px }
.heading { margin-bottom: 2px; font-size: 12px; font-weight: 600; color: var(--dim) }
.group { min-width: 0; padding-top: 6px; border-top: 1px solid var(--line) }
.beside { display: grid; grid-template-columns: 1fr 1fr; gap: 14px }
.problem { padding: 6px 10px; border-radius: 6px; color: var(--red); background: var(--red-back) }
.problem > .note { color: inherit; margin-bottom: 6px }
.problem button { color: var(--text) }
.editor > * + * { margin-top: 6px }
.link, .tree button { min-height: 0; padding: 0; border: 0; border-radius: 3px; background: none; text-align: left; white-space: normal }
.link { color: var(--accent) }
.link:hover { background: none; text-decoration: underline }
.lines > li { display: flex; align-items: baseline; gap: 8px; padding: 2px 0 }
.lines .link { margin-right: auto }
.change + .change { margin-top: 6px }
.differences { font: var(--mono); margin: 2px 0 0 4px; padding-left: 10px; border-left: 2px solid var(--line) }
del, ins { padding: 1px 3px; border-radius: 3px; text-decoration: none }
del { color: var(--red); background: var(--red-back) }
ins { color: var(--green); background: var(--green-back) }

.tree { font: var(--mono); color: var(--text) }
.tree ul { margin-left: 5px; padding-left: 8px; border-left: 1px solid var(--line) }
.tree button { display: block; min-height: 24px; max-width: 100% }
.leaf { padding-left: 14px; line-height: 24px }
.tree .branch { width: 100%; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
.branch::before { content: ''; display: inline-block; margin: 0 6px 0 3px; border: 4px solid transparent; border-right: 0; border-left: 5px solid var(--dim) }
.branch[aria-expanded=true]::before { rotate: 90deg }
.tree button:hover { background: var(--hover) }
.tree [data-marked] { border-radius: 3px; background: var(--amber-back) }
.tree .editable { cursor: text }
.value { color: var(--dim) }
.value[data-type=string] { color: var(--green) }
.value[data-type=number], .value[data-type=bigint] { color: var(--blue) }
.value[data-type=boolean] { color: var(--violet) }

@media (min-width: 721px) {
  .panel { right: auto; width: 100vw }
  .bar, .held { padding-right: 22px }
  .body { padding-right: 16px }
}
@media (max-width: 720px) {
  .tabs { order: 1; flex-basis: 100%; flex-wrap: wrap }
  .tab { flex: 1 0 auto; height: 34px; padding: 0 3px; font-size: 12px }
  .count { display: none }
  .conditions { flex: 1; padding: 8px 0 0 8px }
  .close { margin-top: 8px }
  input { flex: 1 1 70px }
  .chips { margin-left: 0 }
  .chip { padding: 2px 7px }
  .chip[data-none=true][aria-pressed=false] { display: none }
  .split { flex-direction: column }
  .detail { flex-grow: 2.2; border-left: 0; border-top: 1px solid var(--line) }
  .row { gap: 6px }
  .beside { grid-template-columns: 1fr }
}
@media (forced-colors: active) {
  [aria-selected=true], [aria-pressed=true] { outline: 2px solid Highlight; outline-offset: -2px }
}
`
