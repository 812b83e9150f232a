// Turns pieces of text, cut anywhere, into the records of a format.

import { createParser } from 'eventsource-parser'

/** Takes the next piece of text. `isLast` says that the body has ended after it. */
export type Parser = (text: string, isLast: boolean) => void

/** Is told the size in bytes of the record that is being read, and throws if that is too much. */
export type Limit = (bytes: number) => void

/**
 * One server-sent event, as it was written.
 * @external
 */
export interface Message {
  /** Unset for a block that only moves the id on. */
  data?: string
  event?: string
  id?: string
}

/** The length in UTF-8. Each half of a surrogate pair stands for two bytes. */
function byteLength(text: string): number {
  let bytes = text.length
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code > 0x7f) bytes += code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 1 : 2
  }
  return bytes
}

/** Hands on each line as soon as it has ended, with LF, CR or CRLF. The end of the body ends a line too. */
function lineParser(onLine: (line: string, bytes: number) => void, limit: Limit): Parser {
  let line = ''
  let bytes = 0
  let endedInCr = false
  return (text, isLast) => {
    const parts = (endedInCr && text[0] === '\n' ? text.slice(1) : text).split(/\r\n?|\n/)
    if (text) endedInCr = text.endsWith('\r')
    parts.forEach((part, index) => {
      line += part
      limit((bytes += byteLength(part)))
      if (index === parts.length - 1 && !(isLast && line)) return
      onLine(line, bytes)
      line = ''
      bytes = 0
    })
  }
}

/**
 * Reads server-sent events. The parser is fed whole lines, since by itself it holds back an event that ends in a CR,
 * counts characters and not bytes, and forgets an id that comes without data.
 */
export function eventParser(
  onMessage: (message: Message) => void,
  onRetry: (ms: number) => void,
  limit: Limit,
): Parser {
  let dataBytes = 0
  const { feed } = createParser({
    onEvent: (message) => onMessage(dataBytes ? message : { id: message.id }),
    onRetry,
  })
  return lineParser(
    (line, bytes) => {
      if (/^data(:|$)/.test(line)) dataBytes += bytes
      feed(line || dataBytes ? `${line}\n` : 'data\n\n')
      if (!line) dataBytes = 0
    },
    (bytes) => limit(dataBytes + bytes),
  )
}

/** How many more brackets a line of JSON opens than it closes. No string spans lines. */
function depthOf(line: string): number {
  let depth = 0
  let isInString = false
  for (let index = 0; index < line.length; index++) {
    const char = line[index]
    if (char === '\\') index++
    else if (char === '"') isInString = !isInString
    else if (!isInString) depth += char === '{' || char === '[' ? 1 : char === '}' || char === ']' ? -1 : 0
  }
  return depth
}

/**
 * Reads JSON lines and JSON sequences. A value may span lines after a record separator, and, with `mayBeDocument`, until
 * one has fitted on a line. It ends with the line that closes its brackets, since a separator comes only with the next.
 */
export function valueParser(onValue: (text: string) => void, mayBeDocument: boolean, limit: Limit): Parser {
  let isSequence = false
  let value = ''
  let depth = 0
  let valueBytes = 0
  const end = (): void => {
    if (value.trim()) {
      mayBeDocument &&= value.includes('\n')
      onValue(value)
    }
    value = ''
    depth = valueBytes = 0
  }
  const parse = lineParser(
    (line, bytes) => {
      value += value ? `\n${line}` : line
      valueBytes += bytes + 1
      if (!(isSequence || mayBeDocument) || (depth += depthOf(line)) <= 0) end()
    },
    (bytes) => limit(valueBytes + bytes),
  )
  return (text, isLast) =>
    text.split('\x1e').forEach((part, index, parts) => {
      const isWhole = isLast || index < parts.length - 1
      isSequence ||= index > 0
      parse(part, isWhole)
      if (isWhole) end()
    })
}

/** Reads the whole body as one record. */
export function documentParser(onDocument: (text: string) => void, limit: Limit): Parser {
  let document = ''
  let bytes = 0
  return (text, isLast) => {
    limit((bytes += byteLength(text)))
    document += text
    if (isLast) onDocument(document)
  }
}

/** Hands on text as it comes. With `refusePage`, the start is held back for as long as it may be that of an HTML page. */
export function textParser(
  onText: (text: string) => void,
  refusePage: ((start: string) => void) | undefined,
  limit: Limit,
): Parser {
  let held = ''
  let bytes = 0
  return (text, isLast) => {
    limit((bytes += byteLength(text)))
    held += text
    refusePage?.(held)
    if (!held || (refusePage && !isLast && /^\s*(<[?!][^>]*>\s*)*(<([?!h][^>]*)?)?$/i.test(held))) return
    onText(held)
    refusePage = undefined
    held = ''
    bytes = 0
  }
}
