import type {
  AnyEndpoint,
  TypesOf,
  EndpointTypes,
  EndpointUpdateOptions,
  FetchError,
  InputArgs,
  PartOf,
  RunResult,
} from '../core'

/** The options of `useAutosave`. Those of an update apply to each send. */
export type AutosaveOptions<Types extends EndpointTypes> = Omit<
  EndpointUpdateOptions<Types, Types['data']>,
  'body' | 'schema'
> &
  Pick<Types['input'], keyof Types['input'] & 'params'> &
  Timing

/** When changes are sent. */
export interface Timing {
  /**
   * How many ms `save` must rest before the changes are sent.
   * @default 500
   */
  wait?: number
  /**
   * How many ms after the first change they are sent at the latest.
   * @default 5000
   */
  maxWait?: number
}

/** The state of a record. Every hook that edits the record has the same. */
export type AutosaveState<Data = unknown, Failure = FetchError> = (
  | {
      /** `'waiting'` means that changes are unsent, and `'saved'` that the server has accepted them all. */
      status: 'idle' | 'waiting' | 'saving' | 'saved'
      /** Why the last send failed. Its changes are still shown, and go again with the next. */
      error: undefined
    }
  | { status: 'error'; error: Failure }
) & {
  /** Sends now, or as soon as the request in flight has ended. With nothing to save, it succeeds without data. */
  flush(): Promise<RunResult<Data | undefined, Failure>>
  /** Gives up the unsent changes. A request in flight carries on. */
  discard(): void
}

/** What `useAutosave` returns. */
export type Autosave<Types extends EndpointTypes> = [
  save: (changes: Partial<PartOf<Types['input'], 'body', object> & object>) => void,
  state: AutosaveState<Types['data'], Types['failure']>,
]

/** The type of `useAutosave`. */
export type UseAutosave = <From extends AnyEndpoint & { readonly '~endpoint': { overrides: object } }>(
  endpoint: From,
  ...options: InputArgs<AutosaveOptions<TypesOf<From>>>
) => Autosave<TypesOf<From>>
