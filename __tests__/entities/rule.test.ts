import fc from 'fast-check'
import { entity, table } from 'fetchwell/entities'
import { createClient, createTask } from 'fetchwell/core'

const user = entity('people')
const order = entity('purchases', { relations: { owner: user } })

const isObject = (value) => typeof value === 'object' && value !== null

/** The rule, with no cleverness: whole objects in a table, and each entry's answer kept as it came. */
class Model {
  rows = {}
  answers = {}
  /** For each entry and row, the fields of the last answer that had the row. */
  had = {}
  /** Fields that an answer dropped while another still had them. */
  disowned = new Set()

  /** Each entity in some orders as `[key, fields]`, with an id in place of the owner. */
  static copies(orders) {
    return orders.flatMap((one) =>
      isObject(one.owner)
        ? [
            [`user ${one.owner.id}`, one.owner],
            [`order ${one.id}`, { ...one, owner: one.owner.id }],
          ]
        : [[`order ${one.id}`, one]],
    )
  }

  set(key, name, value) {
    ;(this.rows[key] ??= {})[name] = value
    this.disowned.delete(`${key} ${name}`)
  }

  write(orders) {
    for (const [key, copy] of Model.copies(orders)) for (const name in copy) this.set(key, name, copy[name])
  }

  read(entry, orders) {
    const copies = Model.copies(orders)
    const others = Object.keys(this.answers).flatMap((name) => (name === entry ? [] : Model.copies(this.answers[name])))
    const isAnswered = (among, key, path) =>
      among.some(([other, copy]) => other === key && path.reduce((value, name) => value?.[name], copy) !== undefined)
    this.answers[entry] = orders

    copies.forEach(([key, copy], index) => {
      const among = [...others, ...copies.slice(0, index)]
      const merge = (next, old, path) => {
        if (!isObject(next) || !isObject(old)) return next
        const kept = Object.entries(old).filter(([name]) => isAnswered(among, key, [...path, name]))
        const given = Object.entries(next).map(([name, value]) => [name, merge(value, old[name], [...path, name])])
        return Object.fromEntries([...kept, ...given])
      }
      for (const name in copy) this.set(key, name, merge(copy[name], this.rows[key]?.[name], [name]))
    })

    for (const key of new Set<string>(copies.map(([key]) => key))) {
      const names = copies.flatMap(([other, copy]) => (other === key ? Object.keys(copy) : []))
      for (const name of this.had[`${entry} ${key}`] ?? [])
        if (!names.includes(name)) this.disowned.add(`${key} ${name}`)
      for (const name in this.rows[key])
        if (this.disowned.has(`${key} ${name}`) && !isAnswered([...others, ...copies], key, [name]))
          delete this.rows[key][name]
      this.had[`${entry} ${key}`] = names
    }
  }

  shown(entry) {
    return this.answers[entry].map(({ id }) => {
      const row = this.rows[`order ${id}`]
      return { ...row, owner: entry === 'ids' ? row.owner : this.rows[`user ${row.owner}`] }
    })
  }
}

const some = (fields, requiredKeys = []) => fc.record(fields, { requiredKeys, noNullPrototype: true })
const value = fc.nat(2)
const id = fc.integer({ min: 1, max: 2 })
const nested = fc.oneof(
  { arbitrary: some({ x: value, y: value, deep: some({ p: value, q: value }) }), weight: 6 },
  fc.constant(null),
)
const owner = some({ id, name: value, home: nested }, ['id'])
const orderWith = (owners) => some({ id, a: value, b: value, cpu: nested, owner: owners }, ['id', 'owner'])
const orders = (owners) => fc.array(orderWith(owners), { maxLength: 3 })
const move = fc.oneof(
  fc.tuple(fc.constant('list'), orders(owner)),
  fc.tuple(fc.constant('detail'), orders(owner)),
  fc.tuple(fc.constant('ids'), orders(id)),
  fc.tuple(fc.constantFrom('update', 'upsertMany'), orders(fc.oneof(owner, id))),
)

test('after any reads, updates and table writes, each entry shows what a plain model of the rule gives', async () => {
  const property = fc.asyncProperty(fc.array(move, { maxLength: 14, size: 'max' }), async (moves) => {
    const client = createClient({ staleTime: 0, gcTime: Infinity })
    const model = new Model()
    let next
    const source = createTask('source', async (_: string) => structuredClone(next))
    // Both users are known from the start, so that no id is unknown.
    const start = [1, 2].map((id) => ({ id: id + 10, owner: { id } }))

    for (const [kind, data] of [['upsertMany', start] as const, ...moves]) {
      next = data
      if (kind === 'update' || kind === 'upsertMany') {
        if (kind === 'update') await client.run(source(kind), { normalize: order }).unwrap()
        else table(order, client).upsertMany(structuredClone(data))
        model.write(data)
      } else {
        await client.fetch(source(kind), { normalize: order }).unwrap()
        model.read(kind, data)
      }
      for (const entry in model.answers) expect(client.getData(source(entry))).toEqual(model.shown(entry))
    }
  })
  await fc.assert(property, { seed: 20260102, numRuns: 1000 })
})
