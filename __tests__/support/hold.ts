import { useFetch } from 'fetchwell'
import { mount, step } from './react'

/** Keeps an entry in use, and records each data that it shows. */
export async function hold(client, source) {
  const hook = mount(client, () => useFetch(source), { read: ({ data }) => data })
  await step()
  return { step, shown: () => hook.last, history: () => hook.renders }
}
