// Tasks whose work knows its job, and requests that are made for several jobs.

import { isCurrent, setBack } from '../cache/job'
import type { Cache, Call, Job } from '../cache/model'
import type { CallOptions } from '../cache/options'
import { sendRequest } from '../http/request'
import { createTask, type DescribedCall } from '../sources/task'
import type { TaskContext } from '../sources/task-types'

/** What one job of a task does, and the options of its attempts. */
export interface JobPlan {
  work(arg: unknown, context: TaskContext): unknown
  options: CallOptions
}

/** `createTask`, with the work planned anew for each job. */
export function taskByJob(type: string, plan: (job: Job) => JobPlan): unknown {
  const task = createTask(type, (_: unknown) => {})
  const describe = (arg: unknown): DescribedCall => task(arg) as never
  const toCall = (arg: unknown, cache: Cache, given: CallOptions): Call => {
    const call = describe(arg).toCall(cache, given)
    const start: Call['start'] = (job, done) => {
      const { work, options } = plan(job)
      return { ...call, options, task: { ...call.task!, work } }.start(job, done)
    }
    return { ...call, start }
  }
  const fields = (arg?: unknown): object => ({ withArg, toCall: toCall.bind(null, arg) })
  const withArg = (arg: unknown): DescribedCall => Object.assign(describe(arg), fields(arg))
  return Object.assign(withArg, task, fields())
}

/** A task's `request` for jobs of one client and one epoch. It drops a default only if every job has its own. */
export function requestFor(jobs: Job[], signal: AbortSignal): TaskContext['request'] {
  const [first] = jobs
  const common = <Name extends 'retry' | 'timeout'>(name: Name): CallOptions[Name] =>
    jobs.every(({ call }) => call.options[name] !== undefined) ? first.call.options[name] : undefined
  return (url, options) =>
    sendRequest(first.cache.config, url, options, {
      signal,
      options: { retry: common('retry'), timeout: common('timeout') },
      revalidates: jobs.some((job) => job.revalidates),
      confirm: () => first.confirm(),
      mayRetry: () => isCurrent(first),
      onFailure: (error) => jobs.forEach((job) => job.ended || setBack(job, error)),
    })
}
