import { before } from 'node:test'
import { pack } from '../../../scripts/pack.mjs'
import { STRICT_APP } from './compiler-options.mjs'
import { createProject } from './project.mjs'

/** A project with the packed build and one version of TypeScript. `errorsIn` gives the compiler's messages, whole. */
export function projectWithCompiler(version) {
  const project = createProject({ borrow: true })
  before(() => project.install('--legacy-peer-deps', pack().tarball, `typescript@${version}`))

  async function errorsIn(files, options) {
    project.write(
      'tsconfig.json',
      JSON.stringify({ compilerOptions: { ...STRICT_APP, skipLibCheck: true, ...options }, files }),
    )
    const failure = await project.run('node_modules/.bin/tsc', ['-p', '.', '--pretty', 'false']).then(
      () => undefined,
      (error) => error,
    )
    if (!failure) return []
    const errors = [...failure.message.matchAll(/^(\S+)\((\d+),\d+\): error (.*(?:\n .*)*)/gm)]
    if (!errors.length) throw failure
    return errors.map(([, file, line, message]) => ({ file, line: Number(line), message }))
  }

  return { ...project, errorsIn }
}
