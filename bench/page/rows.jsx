import { memo } from 'react'

const GROUP = 50

/** `count` siblings. */
export function Flat({ count, row }) {
  return <div>{Array.from({ length: count }, (_, index) => row(index))}</div>
}

/**
 * `count` rows in memoised groups of 50, and those in groups of 50 again. React walks every sibling of a component
 * that updates, so in a flat list its own cost per update grows with the list and would hide a library's.
 */
export const Tree = memo(function Group({ from = 0, count, row }) {
  if (count <= GROUP) return <Flat count={count} row={(index) => row(from + index)} />
  let size = GROUP
  while (size * GROUP < count) size *= GROUP
  const branch = (index) => (
    <Tree key={index} from={from + index * size} count={Math.min(size, count - index * size)} row={row} />
  )
  return <Flat count={Math.ceil(count / size)} row={branch} />
})

/** `times` row numbers, spread evenly over `count` rows. */
export const spread = (times, count) => Array.from({ length: times }, (_, index) => Math.floor((index * count) / times))
