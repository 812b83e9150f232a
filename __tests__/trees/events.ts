// What the server, the network and the person at the screen can do.

import * as React from 'react'
import type { World } from './world'

type Event = (world: World, details: { path: string; pick: number }) => void

const oneOf = <Item>(items: Iterable<Item>, pick: number): Item | undefined => {
  const list = [...items]
  return list[pick % list.length]
}

function bump(world: World, field: 'toggles' | 'shifts', pick: number) {
  const id = pick % world.scenario.nodes.length
  world.setState((state) => ({ ...state, [field]: state[field].map((count, at) => count + Number(at === id)) }))
}

function reset(world: World, refetch: boolean) {
  // A reset that comes while an earlier one is reloading ends in an AbortError too.
  world.mayShowAbort ||= !refetch || world.server.user > 0
  world.server.nextUser()
  world.client.reset({ refetch })
}

export const EVENTS = {
  nothing() {},
  answer: ({ server }, { pick }) => oneOf(server.open, pick)?.answer(),
  fail: ({ server }, { pick }) => oneOf(server.open, pick)?.fail(),
  breakPath: ({ server }, { path, pick }) => server.broken.set(path, pick % 2 ? 500 : 401),
  mendPath: ({ server }, { path }) => server.broken.delete(path),

  /** Somebody else changes the data, and the app is told to invalidate. */
  change(world, { path }) {
    world.server.versions[path]++
    world.mayBeOld.delete(path)
    world.track('invalidate', world.client.invalidate(path))
  },
  invalidateAll(world) {
    world.mayBeOld.clear()
    world.track('invalidate', world.client.invalidate())
  },
  update(world, { path, pick }) {
    const { user } = world.server
    const run = world.client.run(`POST ${path}`, {
      query: { user },
      optimistic: pick % 2 ? undefined : (patch) => patch(path, (data) => ({ ...data, user, isGuess: true })),
      serial: pick % 3 ? undefined : 'queue',
      invalidates: path,
    })
    world.track('update', run, path)
  },
  prefetch: (world, { path }) => world.track('fetch', world.client.fetch(path)),
  abort(world, { path }) {
    world.mayBeOld.add(path)
    world.mayShowAbort = true
    world.client.abort(path)
  },
  reset: (world) => reset(world, true),
  logOut: (world) => reset(world, false),

  rekey: (world, { pick }) => bump(world, 'shifts', pick),
  rekeyInTransition: (world, { pick }) =>
    (React.startTransition ?? ((work) => work()))(() => bump(world, 'shifts', pick)),
  toggle: (world, { pick }) => bump(world, 'toggles', pick),
  refetch: (world, { pick }) => world.track('refetch', oneOf(world.results.values(), pick)?.refetch()),
  loadMore(world, { pick }) {
    const lists = [...world.results.values()].filter((result) => result.loadMore)
    world.track('loadMore', oneOf(lists, pick)?.loadMore())
  },
  retry: (world) => [...world.boundaries].forEach((boundary) => boundary.retry()),
  focus: () => window.dispatchEvent(new window.Event('focus')),
  reconnect: () => window.dispatchEvent(new window.Event('online')),
} satisfies Record<string, Event>
