export const logs: string[] = []

/** What was sent to `console.error` and `console.warn`. Whatever a test does not take fails it. */
export const takeLogs = () => logs.splice(0)
