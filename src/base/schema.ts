import { blame, UsageError, ValidationError, type ValidationIssue } from './errors'

type Verdict<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly ValidationIssue[] }

/** A Standard Schema, as zod, valibot and arktype make them. */
export interface Schema<Input = unknown, Output = Input> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Verdict<Output> | Promise<Verdict<Output>>
    readonly types?: { readonly input: Input; readonly output: Output } | undefined
  }
}

function ask(schema: Schema, data: unknown): Verdict<unknown> | Promise<Verdict<unknown>> {
  if (!schema['~standard']) throw new TypeError('it is not a Standard Schema')
  return schema['~standard'].validate(data)
}

function accept(verdict: Verdict<unknown>, label: string): unknown {
  const { issues } = verdict
  if (!issues) return verdict.value
  const place = issues[0]?.path?.map((step) => String(typeof step === 'object' ? step.key : step)).join('.')
  const message = `${label} does not match its schema${place ? ` at ${place}` : ''}: ${issues[0]?.message}`
  throw new ValidationError(message, { issues })
}

/** What the schema makes of the data, for a render, which cannot wait. */
export function validateNow(schema: Schema, data: unknown, label: string): unknown {
  const verdict = ask(schema, data)
  if (!('then' in verdict)) return accept(verdict, label)
  verdict.catch(() => {})
  throw new UsageError(`${label} has an async schema. A hook needs a synchronous one.`)
}

/** What the schema makes of the data. It rejects with a `ValidationError`, or a `UsageError` if the schema breaks. */
export async function validate(schema: Schema, data: unknown, label: string): Promise<unknown> {
  let verdict: Verdict<unknown>
  try {
    verdict = await ask(schema, data)
  } catch (cause) {
    throw blame(`The schema of ${label} threw`, cause)
  }
  return accept(verdict, label)
}
