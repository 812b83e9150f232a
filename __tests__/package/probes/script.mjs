// A script that loads, retries and updates, and then has nothing left to do.
import { createClient } from 'fetchwell/core'

const client = createClient({ baseURL: process.env.API_URL })
const todos = await client.fetch('/todos').unwrap()
const retried = await client.fetch('/busy-once').unwrap()
const created = await client.run('POST /todos', { body: { title: 'Feed the cat' }, invalidates: '/todos' }).unwrap()
console.log(JSON.stringify({ todos, retried, created }))
