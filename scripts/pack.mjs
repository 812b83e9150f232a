import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import fs from 'node:fs'
import { join } from 'node:path'
import { root } from './root.mjs'

const BUILD_INPUT = /^(src|package(-lock)?\.json|tsconfig.*\.json|rollup\.config\..*|scripts|README\.md|LICENSE)$/

/**
 * Builds and packs the work tree as `npm publish` would, and unpacks the result into a project that holds nothing
 * else. The build runs in a copy, so `dist/` is left alone, and it is reused until one of its inputs changes.
 *
 * @param tree another copy of the repository, to pack in its place
 * @returns {{ tarball: string, project: string, installed: string }} `installed` is the unpacked package
 */
export function pack(tree = root) {
  const { files } = JSON.parse(fs.readFileSync(join(tree, 'package.json'), 'utf8'))
  const shipped = files.filter((path) => path !== 'dist')
  const inputs = [...fs.readdirSync(tree).filter((name) => BUILD_INPUT.test(name)), ...shipped]
  const project = join(root, '.scratch/packed', fingerprint(tree, inputs))
  if (!fs.existsSync(project)) build(tree, inputs, project)
  return { project, tarball: join(project, 'fetchwell.tgz'), installed: join(project, 'node_modules/fetchwell') }
}

function fingerprint(tree, inputs) {
  const hash = createHash('sha256')
  const add = (path) => {
    if (fs.statSync(path).isFile()) hash.update(path).update(fs.readFileSync(path))
    else for (const name of fs.readdirSync(path).sort()) add(join(path, name))
  }
  for (const name of inputs) add(join(tree, name))
  return hash.digest('hex').slice(0, 12)
}

function build(tree, inputs, project) {
  fs.mkdirSync(join(project, '..'), { recursive: true })
  const work = fs.mkdtempSync(`${project}-`)
  const source = join(work, 'source')
  const result = join(work, 'result')
  const installed = join(result, 'node_modules/fetchwell')
  try {
    for (const name of inputs) fs.cpSync(join(tree, name), join(source, name), { recursive: true })
    fs.symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'), 'junction')
    execFileSync('npm', ['pack'], { cwd: source, stdio: 'pipe', encoding: 'utf8' })

    fs.mkdirSync(installed, { recursive: true })
    const packed = fs.readdirSync(source).find((name) => name.endsWith('.tgz'))
    fs.renameSync(join(source, packed), join(result, 'fetchwell.tgz'))
    execFileSync('tar', ['-xzf', 'fetchwell.tgz', '-C', installed, '--strip-components=1'], { cwd: result })
    // Without a manifest of its own, 'fetchwell' would resolve to the checkout, which has that name.
    fs.writeFileSync(join(result, 'package.json'), '{ "private": true }\n')
    if (!fs.existsSync(project)) fs.renameSync(result, project)
  } finally {
    fs.rmSync(work, { recursive: true, force: true })
  }
}
