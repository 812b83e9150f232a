/** @jest-environment node */
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { blocksUnder, root } from './blocks'

const PAGE = 'docs/testing.md'

const TEST = `
import { render, screen } from '@testing-library/react'
import { createClient, FetchProvider, useFetch } from 'fetchwell'
import { stream } from 'fetchwell/streams'
import { sse } from 'msw'
import { setupServer } from 'msw/node'

// sse() only checks that there is one.
globalThis.EventSource ??= class {}

const server = setupServer(
  sse('/prices', ({ client, request }) => {
    const id = Number(request.headers.get('last-event-id')) + 1
    client.send({ id: String(id), data: { price: id } })
    if (id === 1) client.close()
  }),
)
beforeAll(() => server.listen({ onUnhandledRequest: 'error' }))
afterAll(() => server.close())

const prices = stream('/prices', { live: true })
const Prices = () => <p>{useFetch(prices).data?.map(({ price }) => price).join()}</p>

test('shows the prices', async () => {
  render(<FetchProvider client={createClient()}><Prices /></FetchProvider>)
  expect(await screen.findByText('1,2', {}, { timeout: 20_000 })).toBeTruthy()
}, 30_000)
`

// MSW does not load under this suite's Jest config, so this runs in a project made from the testing guide's.
test("a live stream reaches MSW's sse(), and resumes there", () => {
  const { moduleNameMapper } = jest.requireActual('../../jest.config.js')
  const toSource = JSON.stringify(moduleNameMapper).replaceAll('<rootDir>', '<rootDir>/../..')
  const files = {
    'jest.config.js': `${blocksUnder(PAGE, 'MSW')[1]}module.exports.moduleNameMapper = ${toSource}`,
    'environment.js': blocksUnder(PAGE, 'Giving jsdom a fetch')[0],
    'Prices.test.tsx': TEST,
  }
  mkdirSync(join(root, '.scratch'), { recursive: true })
  const cwd = mkdtempSync(join(root, '.scratch/msw-'))
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text)
    const args = [require.resolve('jest/bin/jest'), '--runInBand', '--no-color']
    const { stderr } = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', timeout: 110_000 })

    expect(stderr).toMatch(/^Tests: +1 passed, 1 total$/m)
    expect(stderr).not.toMatch(/console\.(error|warn)/)
  } finally {
    rmSync(cwd, { recursive: true, force: true })
  }
}, 120_000)
