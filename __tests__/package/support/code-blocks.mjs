import { join } from 'node:path'
import ts from 'typescript'
import { STRICT_APP } from './compiler-options.mjs'

const FENCED = /^([ \t>]*)(`{3,})(\w*).*\n([\s\S]*?)^[ \t>]*\2[ \t]*$/gm
const EXTENSIONS = { ts: 'ts', typescript: 'ts', tsx: 'tsx' }

/** The TypeScript blocks of a Markdown text. `line` is that of the opening fence. */
export function codeBlocks(doc, markdown) {
  return [...markdown.matchAll(FENCED)]
    .filter((match) => Object.hasOwn(EXTENSIONS, match[3]))
    .map(({ 1: margin, 3: language, 4: text, index }) => ({
      doc,
      line: markdown.slice(0, index).split('\n').length,
      extension: EXTENSIONS[language],
      code: text.replace(new RegExp(`^[ \\t>]{0,${margin.length}}`, 'gm'), ''),
    }))
}

/**
 * Compiles each block as a module of `project`, beside the declaration files in `ambient`. Returns the errors as
 * 'file:line: message', where a block's file and line are those of its doc.
 */
export function compileBlocks(project, blocks, ambient = []) {
  const units = [
    ...ambient.map((path) => ({ path, doc: path, line: 0 })),
    ...blocks.map((block) => {
      const path = `${block.doc}.${block.line}.${block.extension}`
      project.write(path, `${block.code}\nexport {}\n`)
      return { ...block, path }
    }),
  ]
  const { options } = ts.convertCompilerOptionsFromJson({ ...STRICT_APP, types: ['jest', 'node'] }, project.folder)
  const host = { ...ts.createCompilerHost(options), getCurrentDirectory: () => project.folder }
  const program = ts.createProgram(
    units.map(({ path }) => join(project.folder, path)),
    options,
    host,
  )
  const text = ({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')
  const [problem] = [...program.getOptionsDiagnostics(), ...program.getGlobalDiagnostics()]
  if (problem) throw new Error(text(problem))

  // File by file, because tsc reports no type error at all while any file has a syntax error.
  return units.flatMap(({ path, doc, line }) => {
    const file = program.getSourceFile(join(project.folder, path))
    const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]
    return errors.map(
      (error) => `${doc}:${line + 1 + file.getLineAndCharacterOfPosition(error.start).line}: ${text(error)}`,
    )
  })
}
