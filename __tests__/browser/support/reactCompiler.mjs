import { basename } from 'node:path'
import babel from '@babel/core'

/** A Vite plugin that runs the React Compiler over an example's sources, and keeps what the compiler reported. */
export function reactCompiler() {
  const compiled = new Set()
  const skipped = []
  const logger = {
    logEvent(file, event) {
      if (event.kind === 'CompileSuccess') compiled.add(event.fnName)
      else skipped.push(`${basename(file)}: ${event.kind} ${event.detail?.reason ?? ''}`)
    },
  }
  const plugin = {
    name: 'react-compiler',
    enforce: 'pre',
    async transform(source, filename) {
      if (!/\/examples\/.*\.tsx?$/.test(filename)) return null
      const { code } = await babel.transformAsync(source, {
        filename,
        babelrc: false,
        configFile: false,
        parserOpts: { plugins: filename.endsWith('x') ? ['typescript', 'jsx'] : ['typescript'] },
        plugins: [['babel-plugin-react-compiler', { logger }]],
      })
      return { code, map: null }
    },
  }
  return { plugin, compiled, skipped }
}
