/** A Markdown table whose first column is text and whose other columns are figures. */
export function table(head, rows) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...rows].map((row) => String(row[column]).length)))
  const pad = (cell, column) => String(cell)[column ? 'padStart' : 'padEnd'](widths[column])
  const rule = widths.map((width, column) => (column ? ':'.padStart(width, '-') : '-'.repeat(width)))
  return [head, rule, ...rows].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n')
}
