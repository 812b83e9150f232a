/** Thrown by a handler to answer with an error status and a JSON body. */
export class Refusal extends Error {
  constructor(status, answer) {
    super(answer.message)
    this.status = status
    this.answer = answer
  }
}

/** Takes a message or `false` for each field, and answers 422 if there is any message. */
export function checkFields(fields) {
  const problems = Object.entries(fields).filter(([, message]) => message)
  if (problems.length > 0) throw new Refusal(422, Object.fromEntries(problems))
}

/** A field as trimmed text. Anything that is no string counts as empty. */
export const textOf = (value) => (typeof value === 'string' ? value.trim() : '')
