const BRANCHES = 20

/** `count` siblings. */
export function Flat({ count, row }) {
  return <div>{Array.from({ length: count }, (_, index) => row(index))}</div>
}

/**
 * `count` rows, at most 20 under one parent. React walks every sibling of a component that updates, so in a flat
 * list its own cost per update grows with the list and would hide a library's.
 */
export function Tree({ from = 0, count, row }) {
  if (count <= BRANCHES) return <Flat count={count} row={(index) => row(from + index)} />
  const size = Math.ceil(count / BRANCHES)
  const branch = (index) => (
    <Tree key={index} from={from + index * size} count={Math.min(size, count - index * size)} row={row} />
  )
  return <Flat count={Math.ceil(count / size)} row={branch} />
}

/** `times` different row numbers, spread evenly over `count` rows. */
export const spread = (times, count) => Array.from({ length: times }, (_, index) => Math.floor((index * count) / times))
