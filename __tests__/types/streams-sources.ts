import { createTask } from 'fetchwell'
import { stream } from 'fetchwell/streams'
import { typeOf } from './support'
import { client } from './support-endpoints'

const listen = createTask(
  'listen',
  (room: string) => new ReadableStream<{ room: string }>({ start: (events) => events.enqueue({ room }) }),
)

export async function aReadableStreamGivesItsEvents() {
  const messages = stream(listen, { live: true, pauseWhenHidden: true })
  typeOf(await client.fetch(messages('lobby')).unwrap()).is<{ room: string }[]>()
}
