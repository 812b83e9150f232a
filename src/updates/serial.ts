import { perObject } from '../base/weak'
import { abortJob, RESET_REASON, startJob } from '../cache/job'
import type { Cache, Job } from '../cache/model'

/** The updates of each `serial` name, in order. Only the first of a queue has been started. */
const queuesOf = /*#__PURE__*/ perObject((cache: Cache) => {
  const queues = new Map<string, Job[]>()
  cache.extensions.add({
    reset() {
      for (const job of [...queues.values()].flat()) if (!job.announced) abortJob(job, RESET_REASON)
    },
  })
  return queues
})

/** Starts a job when those before it under the same name have ended. */
export function enqueue(name: string, job: Job): void {
  const all = queuesOf(job.cache)
  if (all.get(name)?.push(job)) return
  all.set(name, [job])
  startJob(job)
}

export function dequeue(name: string, job: Job): void {
  const all = queuesOf(job.cache)
  const queue = all.get(name) ?? []
  const position = queue.indexOf(job)
  if (position < 0) return
  queue.splice(position, 1)
  if (!queue.length) all.delete(name)
  // A moment later, so that code that aborts every run of a queue in turn sends none of them.
  else if (!position) void Promise.resolve(queue[0]).then(startJob)
}
