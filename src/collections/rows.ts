// What a change of one row does to the rows of one list.

export type Row = Record<string, unknown>

export type Order = 'first' | 'last' | ((a: Row, b: Row) => number)

/**
 * Takes a row's `copies` out of some pages, and puts `row` in place of `copy`, or where it now belongs. It is left out if that lies past one of
 * the `openEnds`, where there are pages that are not loaded.
 */
export function placeRow(
  pages: Row[][],
  copies: Row[],
  copy: Row | undefined,
  row: Row | false | undefined,
  order: Order | undefined,
  [isOpenBefore, isOpenAfter]: boolean[],
): Row[][] {
  const compare = typeof order === 'function' && order
  const all = compare ? ([] as Row[]).concat(...pages) : []
  const index = all.indexOf(copy!)
  // The other rows count too, since with entities the copy may have got the new values in its old place.
  const isDisplaced = (other: Row, at: number): unknown => {
    const side = compare && compare(row as Row, other)
    return at === index ? side : +side * (at - index) > 0
  }
  const stays = copy && !(row && all.some(isDisplaced))
  let isAtStart = true
  const next = pages.map((page) => {
    const rows: Row[] = []
    for (const other of page) {
      if (row && (stays ? other === copy : compare ? compare(row, other) < 0 : order === 'first')) {
        if (stays || !(isAtStart && isOpenBefore)) rows.push(row)
        row = false
      }
      isAtStart = false
      if (!copies.includes(other)) rows.push(other)
    }
    return rows
  })
  if (row && !(order === 'first' ? isOpenBefore : isOpenAfter)) next[next.length - 1].push(row)
  return next
}
