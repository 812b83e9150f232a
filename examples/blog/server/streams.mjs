import { EventEmitter } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { findArticle, openingsOf } from './articles.mjs'
import { checkFields, textOf } from './refusal.mjs'

/** The operations with server-sent events. Each open response is kept in `streams`. */
export function streamOperations(data, { streams, wordTime }) {
  const posted = new EventEmitter().setMaxListeners(0)

  /** Starts the response, and returns the way to send an event. */
  function open(response) {
    streams.add(response)
    response.on('close', () => streams.delete(response)).writeHead(200, { 'Content-Type': 'text/event-stream' })
    return (value, id) => response.write(`${id ? `id: ${id}\n` : ''}data: ${JSON.stringify(value)}\n\n`)
  }

  return {
    async summarise({ params }, response) {
      const words = openingsOf(findArticle(data, params.slug).body).join(' ').split(' ')
      const send = open(response)
      for (const word of words) {
        if (response.destroyed) return
        send(word)
        await setTimeout(wordTime, undefined, { ref: false })
      }
      response.end()
    },

    followComments(request, response) {
      const { id, comments } = findArticle(data, request.params.slug)
      // The reader may have left during the latency, and then no `close` is to come.
      if (response.destroyed) return
      const send = open(response)
      const tell = (batch) => send(batch, batch.at(-1)?.id)
      const seen = Number(request.get('Last-Event-ID') ?? 0)
      // Sent even if empty, so that the page can tell "no comments" from "not connected yet".
      tell(comments.filter((comment) => comment.id > seen))
      posted.on(id, tell)
      response.on('close', () => posted.off(id, tell))
    },

    addComment({ params, body, user }, response) {
      const { id, comments } = findArticle(data, params.slug)
      const text = textOf(body?.text)
      checkFields({ text: (!text && 'Write something first.') || (text.length > 500 && 'Keep it to 500 characters.') })
      const comment = { id: comments.length + 1, author: user, text, postedAt: new Date() }
      comments.push(comment)
      posted.emit(id, [comment])
      response.status(201).json(comment)
    },
  }
}
