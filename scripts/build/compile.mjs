// The Rollup plugin that compiles src/. TypeScript runs once, however many builds use it.
import { dirname, join, resolve } from 'node:path'
import { transformSync } from 'esbuild'
import ts from 'typescript'
import { privateNames } from './private-names.mjs'

/** In the order in which a minifier uses them, so that the two compress together. */
const LETTERS = [...'etnrsoiaclduhpfmgybvwkxjqzABCDEFGHIJKLMNOPQRSTUVWXYZ']

const SHORT_NAMES = [...LETTERS, ...LETTERS.flatMap((second) => LETTERS.map((first) => first + second))]

function compileAll(entries) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile)
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd())
  const program = ts.createProgram(fileNames, { ...options, noEmit: false, inlineSourceMap: true, inlineSources: true })
  const problems = ts.getPreEmitDiagnostics(program)
  if (problems.length) throw new Error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)))

  const { names, others } = privateNames(
    program,
    entries.map((entry) => resolve(entry)),
  )
  const short = SHORT_NAMES.filter((name) => !others.has(name))
  const mangling = {
    mangleProps: new RegExp(`^(${names.join('|')})$`),
    mangleCache: Object.fromEntries(names.map((name, index) => [name, short[index]])),
  }
  const modules = new Map()
  program.emit(undefined, (_, text, __, ___, [{ fileName }]) => {
    const { code, map } = transformSync(text, { ...mangling, platform: 'neutral', sourcemap: true, charset: 'utf8' })
    modules.set(resolve(fileName), { code, map })
  })
  return modules
}

let compiled

/** `isBrowserBuild` is what that constant is to say. Private property names are shortened, alike in every build. */
export function compile(entries, isBrowserBuild) {
  const modules = () => (compiled ??= compileAll(entries))
  return {
    name: 'compile',
    resolveId(name, importer) {
      const path = resolve(importer ? dirname(importer) : '.', name)
      return [path, `${path}.ts`, join(path, 'index.ts')].find((file) => modules().has(file))
    },
    load(id) {
      const { code, map } = modules().get(id)
      return { code: code.replace('const isBrowserBuild = false', `const isBrowserBuild = ${isBrowserBuild}`), map }
    },
  }
}
