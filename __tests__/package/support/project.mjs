import { execFile } from 'node:child_process'
import fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { root } from '../../../scripts/root.mjs'

/** `name@version` for the version that the checkout has installed. */
export const pinned = (name) =>
  `${name}@${JSON.parse(fs.readFileSync(join(root, 'node_modules', name, 'package.json'), 'utf8')).version}`

/**
 * An empty project outside the checkout, removed when the process ends. With `borrow`, whatever it has not installed
 * resolves to the checkout's dependencies.
 */
export function createProject({ borrow = false } = {}) {
  const parent = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'fetchwell-')))
  process.on('exit', () => fs.rmSync(parent, { recursive: true, force: true }))
  if (borrow) fs.symlinkSync(join(root, 'node_modules'), join(parent, 'node_modules'), 'junction')

  const folder = join(parent, 'app')
  const project = {
    folder,
    write(path, text) {
      fs.mkdirSync(join(folder, path, '..'), { recursive: true })
      fs.writeFileSync(join(folder, path), text)
    },
    /** Copies in a file or folder of the checkout. */
    copy: (from, to = '.') => fs.cpSync(join(root, from), join(folder, to), { recursive: true }),
    run: (command, args, options) => run(command, args, { cwd: folder, ...options }),
    install: (...args) => project.run('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...args]),
  }
  project.write('package.json', '{ "name": "app", "private": true }\n')
  return project
}

/** Resolves to what the command printed, or rejects with all of its output. */
export function run(command, args, { env, timeout = 480_000, ...options }) {
  // The test runner's own setting is not for the programs under test.
  const { NODE_TEST_CONTEXT, ...inherited } = process.env
  return new Promise((resolve, reject) => {
    execFile(command, args, { ...options, timeout, env: { ...inherited, ...env } }, (error, stdout, stderr) => {
      if (!error) return resolve({ stdout, stderr })
      const outcome = error.killed ? `was still running after ${timeout} ms` : `failed (${error.code ?? error.signal})`
      reject(new Error(`${command} ${args.join(' ')} ${outcome}\n${stdout}\n${stderr}`))
    })
  })
}
