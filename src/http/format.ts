/**
 * How a body is read. `loose` is text under a label that servers also put on JSON, and `bytes` is the label that file
 * stores give to anything: only for these two does the content decide.
 */
export type Format = 'json' | 'lines' | 'loose' | 'text' | 'bytes' | 'blob'

/** The first match counts. */
const FORMATS: [RegExp, Format][] = [
  [/[/+-]json$/, 'json'],
  [/\b([nl]djson|jsonl(ines)?|json-(seq|lines|stream))$/, 'lines'],
  [/\+(g?zip|zstd|cbor)$/, 'blob'],
  [/^$|^text\/(plain|html)$|\bjson|[/+]xml(-|$)|(java|ecma)script$|urlencoded$/, 'loose'],
  [/^text\//, 'text'],
  [/\/octet-stream$/, 'bytes'],
]

/** The format that a lower-case `Content-Type` declares. Its parameters have no say. */
export function formatOf(contentType: string): Format {
  const essence = /[^\s;,]*/.exec(contentType)![0]
  return FORMATS.find(([pattern]) => pattern.test(essence))?.[1] ?? 'blob'
}
