import { execFileSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { build } from 'esbuild'
import { root } from '../../scripts/root.mjs'

/** Those of React Native's dependencies that its networking loads. The rest, such as Metro, are never installed. */
const NEEDED = ['abort-controller', 'base64-js', 'event-target-shim', 'invariant', 'whatwg-fetch']

function install(version) {
  const folder = join(root, '.scratch', `react-native-${version}`)
  const source = join(folder, 'react-native')
  if (existsSync(source)) return folder
  const run = (command, ...args) => execFileSync(command, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1e8 })
  mkdirSync(folder, { recursive: true })
  const tarball = run('npm', 'pack', `react-native@${version}`, '--silent').trim()
  run('tar', '-xzf', tarball, 'package/package.json', 'package/Libraries', 'package/src')
  rmSync(join(folder, tarball))

  const manifest = JSON.parse(readFileSync(join(folder, 'package/package.json'), 'utf8'))
  const { react } = manifest.peerDependencies
  const dependencies = {
    ...Object.fromEntries(Object.entries(manifest.dependencies).filter(([name]) => NEEDED.includes(name))),
    react,
    'react-test-renderer': react,
    'flow-remove-types': '2',
  }
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }))
  run('npm', 'install', '--no-package-lock', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error')
  // Last, so that an install that was cut short is done again.
  renameSync(join(folder, 'package'), source)
  return folder
}

const SET_UP = `
  import 'react-native/Libraries/Core/setUpNavigator'
  import 'react-native/Libraries/Core/setUpXHR'
`

const ENTRY = `
  import emitter from 'react-native/Libraries/EventEmitter/RCTDeviceEventEmitter'
  export { emitter }
  export * as React from 'react'
  export * as renderer from 'react-test-renderer'
  export * as fetchwell from 'fetchwell'
  export * as plugins from 'fetchwell/plugins'
  export * as firstProgram from 'readme'
`

/**
 * One script with React Native's own networking, the React that it asks for, and the code in `entry`. By default that
 * exports fetchwell and the README's program.
 */
export async function bundle(version, entry = ENTRY) {
  const folder = install(version)
  const removeTypes = createRequire(join(folder, 'package.json'))('flow-remove-types')
  const plugin = {
    name: 'react-native',
    setup(builder) {
      builder.onResolve({ filter: /^readme$/ }, ({ path }) => ({ path, namespace: 'readme' }))
      builder.onLoad({ filter: /./, namespace: 'readme' }, () => ({
        contents: /```tsx\n(.*?)```/s.exec(readFileSync(join(root, 'README.md'), 'utf8'))[1],
        loader: 'tsx',
        resolveDir: folder,
      }))
      builder.onLoad({ filter: /[/\\]react-native[/\\](Libraries|src)[/\\].*\.js$/ }, ({ path }) => {
        const source = readFileSync(path, 'utf8')
        // A field that has only a type must not hide an inherited setter, but a private one must stay declared.
        const options = { all: true, ignoreUninitializedFields: !source.includes('this.#') }
        return { contents: removeTypes(source, options).toString(), loader: 'jsx' }
      })
    },
  }
  const { outputFiles } = await build({
    stdin: { contents: SET_UP + entry, resolveDir: folder },
    absWorkingDir: folder,
    alias: {
      fetchwell: join(root, 'src/index.ts'),
      'fetchwell/offline': join(root, 'src/offline/index.ts'),
      'fetchwell/plugins': join(root, 'src/plugins/index.ts'),
      'fetchwell/streams': join(root, 'src/streams/index.ts'),
      react: join(folder, 'node_modules/react'),
      'react-native': join(folder, 'react-native'),
      'react-test-renderer': join(folder, 'node_modules/react-test-renderer'),
    },
    bundle: true,
    conditions: ['react-native'],
    define: { __DEV__: 'false', 'process.env.NODE_ENV': '"development"' },
    globalName: 'app',
    jsx: 'automatic',
    logLevel: 'error',
    plugins: [plugin],
    resolveExtensions: ['.ios.js', '.native.js', '.js', '.ts', '.tsx'],
    write: false,
  })
  return outputFiles[0].text
}
