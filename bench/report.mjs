import os from 'node:os'
import { LIBRARIES } from './plan.mjs'
import { table } from './table.mjs'
import { versionsOf } from './versions.mjs'

const IN_THE_MEAN = ['cold', 'rerender', 'write', 'refetch', 'remount', 'shared']

const HOOK_ROWS = [
  ...IN_THE_MEAN.map((workload) => [`${workload} (ms)`, { workload }, 'ms']),
  ['heap (MB)', { workload: 'heap' }, 'total'],
  ['heap, JavaScript alone (MB)', { workload: 'heap' }, 'script'],
]

const LIST_CASES = {
  reload: '10 MB reloaded, one field changed',
  entity: 'one entity among 10,000, in a list',
  'entity-hooks': 'one entity among 10,000, a hook each',
}

const STORE_CASES = { store: 'with `observe`', snapshot: 'with `useStore`' }

const GROWTH_STEPS = { mount: 'mount, per hook', write: 'one write', refetch: 'one invalidation' }

const PANEL_STEPS = { write: 'a write in a burst', drawn: 'a write and its drawing' }

const FEATURE_CASES = {
  devtools: '`devtools()`, 200 → 2,000 entries',
  plainPages: 'a plain infinite list, 50 → 500 pages',
  entityPages: 'a normalised infinite list, 50 → 500 pages',
  streamText: 'a stream joined into text, 20,000 → 200,000 events',
  streamList: 'a stream as the default array, 20,000 → 200,000 events',
  outboxQueue: 'an outbox queues 1,000 → 10,000 items',
  outboxRestore: 'an outbox restores 1,000 → 10,000 items',
  outboxDrain: 'an outbox sends 1,000 → 10,000 items',
}

const STREAM_CASES = { streamText: 'joined into text', streamList: 'as the default array' }

function median(values) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2
}

const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length)
const figure = (value) => (Number.isFinite(value) ? Number(value.toPrecision(3)).toLocaleString('en-US') : '-')
const ratio = (value) => (Number.isFinite(value) ? value.toFixed(2) : '-')
const where = (samples, fields) =>
  samples.filter((sample) => Object.entries(fields).every(([field, value]) => sample[field] === value))
const librariesIn = (samples) => Object.keys(LIBRARIES).filter((library) => where(samples, { library }).length)
const labels = (libraries) => libraries.map((library) => LIBRARIES[library].label)

/** Each library's median of one figure, and `toBest(library)`: its ratio to the lowest among the peers. */
function compare(samples, name) {
  const of = (library) => median(where(samples, { library }).map(({ figures }) => figures[name]))
  const peers = librariesIn(samples).filter((library) => LIBRARIES[library].peer)
  return { of, toBest: (library) => (peers.length ? of(library) / Math.min(...peers.map(of)) : NaN) }
}

/** The ratios to show beside the figures of `libraries`. `of` takes what `compare` gives. */
function ratioColumns(libraries) {
  const columns = libraries
    .filter((library) => !LIBRARIES[library].peer)
    .map((library) => ({ title: `${LIBRARIES[library].label} / best peer`, of: ({ toBest }) => toBest(library) }))
  if (libraries.includes('baseline'))
    columns.push({ title: 'fetchwell / baseline', of: ({ of }) => of('fetchwell') / of('baseline') })
  return columns
}

function hookTable(samples) {
  const rows = HOOK_ROWS.filter(([, fields]) => where(samples, fields).length)
  if (!rows.length) return
  const libraries = librariesIn(rows.flatMap(([, fields]) => where(samples, fields)))
  const columns = ratioColumns(libraries)
  const lines = rows.map(([title, fields, name]) => {
    const figures = compare(where(samples, fields), name)
    return [title, ...libraries.map(figures.of).map(figure), ...columns.map(({ of }) => ratio(of(figures)))]
  })

  const timed = IN_THE_MEAN.map((workload) => where(samples, { workload })).filter((taken) => taken.length)
  if (timed.length > 1) {
    const means = columns.map(({ of }) => ratio(geometricMean(timed.map((taken) => of(compare(taken, 'ms'))))))
    lines.splice(timed.length, 0, [`geometric mean of the ${timed.length} above`, ...libraries.map(() => ''), ...means])
  }
  return table(['2,000 hooks', ...labels(libraries), ...columns.map(({ title }) => title)], lines)
}

function endpointTable(samples) {
  const taken = where(samples, { workload: 'endpoint' })
  if (!taken.length) return
  const libraries = librariesIn(taken)
  const lines = ['cold', 'rerender', 'remount'].map((name) => {
    const { of } = compare(taken, name)
    return [name, ...libraries.map(of).map(figure), ratio(of('endpoint') / of('fetchwell'))]
  })
  return table(['2,000 hooks with params and a query (ms)', ...labels(libraries), 'endpoint / URL'], lines)
}

function barTable(samples) {
  if (!where(samples, { workload: 'bar' }).length) return
  const lines = Object.entries({ mount: 'mount, per request (µs)', renders: 'renders of the bar' }).map(
    ([name, title]) => {
      const [small, large] = ['barSmall', 'barLarge'].map((part) =>
        compare(where(samples, { part }), name).of('fetchwell'),
      )
      return [title, figure(small), figure(large), ratio(large / small)]
    },
  )
  return table(['Requests in flight under a loading bar', '2,000', '20,000', 'ratio'], lines)
}

function growthTable(samples) {
  const libraries = librariesIn(where(samples, { workload: 'growth' }))
  if (!libraries.length) return
  const lines = Object.entries(GROWTH_STEPS).map(([name, title]) => {
    const [small, large] = ['growthSmall', 'growthLarge'].map((part) => compare(where(samples, { part }), name).of)
    const cell = (library) =>
      `${figure(small(library))} → ${figure(large(library))} (×${ratio(large(library) / small(library))})`
    return [title, ...libraries.map(cell)]
  })
  return table(['2,000 → 20,000 hooks (µs)', ...labels(libraries)], lines)
}

function featureTable(samples) {
  const lines = Object.entries(FEATURE_CASES).flatMap(([name, title]) => {
    const [small, large] = ['Small', 'Large'].map((size) =>
      compare(where(samples, { part: name + size }), 'ms').of('fetchwell'),
    )
    return small ? [[title, figure(small), figure(large), ratio(large / small)]] : []
  })
  return lines.length ? table(['Ten times the size', 'small (ms)', 'large (ms)', 'times as long'], lines) : undefined
}

function streamTable(samples) {
  const libraries = librariesIn(where(samples, { workload: 'stream' }))
  if (!libraries.length) return
  const lines = Object.entries(STREAM_CASES).map(([part, title]) => {
    const { of, toBest } = compare(where(samples, { part }), 'ms')
    return [title, ...libraries.map(of).map(figure), toBest('fetchwell').toFixed(3)]
  })
  return table(['20,000 events, until the last is shown (ms)', ...labels(libraries), 'fetchwell / peer'], lines)
}

function streamHeapTable(samples) {
  const taken = where(samples, { workload: 'stream-heap', library: 'fetchwell' })
  const heaps = ['few', 'many'].map((name) => figure(compare(taken, name).of('fetchwell')))
  return taken.length ? table(['Heap (MB)', '10,000 events', 'a million'], [['a live stream', ...heaps]]) : undefined
}

function closedPanelTable(samples) {
  const taken = where(samples, { workload: 'panel-closed' })
  if (!taken.length) return
  const pairs = IN_THE_MEAN.map((part) => ['fetchwell', 'closed'].map(compare(where(taken, { part }), 'ms').of))
  const ratios = pairs.map(([without, closed]) => closed / without)
  const lines = IN_THE_MEAN.map((part, index) => [part, ...pairs[index].map(figure), ratio(ratios[index])])
  const mean = ['geometric mean', '', '', ratio(geometricMean(ratios))]
  return table(['2,000 hooks (ms)', 'no devtools panel', 'a closed one', 'ratio'], [...lines, mean])
}

function openPanelTable(samples) {
  if (!where(samples, { workload: 'panel-open' }).length) return
  const lines = Object.entries(PANEL_STEPS).map(([name, title]) => {
    const [small, large] = ['panelSmall', 'panelLarge'].map((part) =>
      compare(where(samples, { part }), name).of('fetchwell'),
    )
    return [title, figure(small), figure(large), ratio(large / small)]
  })
  return table(['With the devtools panel open (µs)', '100 entries', '10,000', 'ratio'], lines)
}

function changeTable(samples, heading, cases) {
  const taken = samples.filter(({ workload }) => workload in cases)
  if (!taken.length) return
  const libraries = librariesIn(taken)
  const lines = [...new Set(taken.map(({ workload }) => workload))].map((workload) => {
    const [ms, renders] = ['ms', 'renders'].map((name) => compare(where(taken, { workload }), name))
    const cell = (library) => (ms.of(library) ? `${figure(ms.of(library))} (${figure(renders.of(library))})` : '-')
    return [cases[workload], ...libraries.map(cell), ratio(ms.toBest('fetchwell'))]
  })
  return table([`${heading}: ms (rows rendered)`, ...labels(libraries), 'fetchwell / best peer'], lines)
}

function setting(samples, chromium) {
  const counts = samples.map(({ workload, part, library }) => where(samples, { workload, part, library }).length)
  const rounds = [...new Set([Math.min(...counts), Math.max(...counts)])].join(' to ')
  const packages = librariesIn(samples).flatMap((library) => LIBRARIES[library].package ?? [])
  const machine = `${os.cpus()[0].model}, ${os.availableParallelism()} cores, ${Math.round(os.totalmem() / 2 ** 30)} GiB`
  return `Medians of ${rounds} samples. ${machine}, ${os.type()}.\nChromium ${chromium}, ${versionsOf(['react', ...packages])}.`
}

/** The samples as Markdown. */
export const report = (samples, chromium, baseline) =>
  [
    hookTable(samples),
    endpointTable(samples),
    growthTable(samples),
    barTable(samples),
    streamTable(samples),
    streamHeapTable(samples),
    featureTable(samples),
    closedPanelTable(samples),
    openPanelTable(samples),
    changeTable(samples, 'One change', LIST_CASES),
    changeTable(samples, 'One store property, 2,000 observers', STORE_CASES),
    setting(samples, chromium),
    baseline && `The baseline is ${baseline}.`,
  ]
    .filter(Boolean)
    .join('\n\n')
