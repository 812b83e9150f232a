import { spawnSync } from 'node:child_process'

/** Runs a command in this terminal, and ends the script if it fails. */
export function run(command, args, options) {
  const { status, error } = spawnSync(command, args, { stdio: 'inherit', ...options })
  if (error) throw error
  if (status !== 0) process.exit(status ?? 1)
}
