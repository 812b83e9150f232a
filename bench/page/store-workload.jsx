import { spread, Tree } from './rows.jsx'
import { createStage } from './stage.jsx'

/** 2,000 components that each observe one item of a store, and 1,000 changes to one item's property. */
export async function store(library, { time, scale }) {
  const count = scale(2000)
  const titles = Array.from({ length: count }, (_, id) => `Item ${id}`)
  let renders = 0
  const { Row, rename } = library.create({ items: titles.map((title, id) => ({ id, title })) }, (title) => {
    renders++
    return <p>{title}</p>
  })

  const stage = createStage()
  stage.render(<Tree count={count} row={(id) => <Row key={id} id={id} />} />)
  const rows = stage.rows()
  const ids = spread(scale(1000), count)
  renders = 0
  const ms = await time(async () => {
    for (const id of ids) {
      titles[id] = `Renamed ${id}`
      rename(id, titles[id])
      await stage.shown(rows[id], titles[id])
    }
  })
  stage.expectRows(count, (id) => titles[id])
  stage.close()
  return { ms: ms / ids.length, renders: renders / ids.length }
}
