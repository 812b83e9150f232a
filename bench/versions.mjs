import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../scripts/root.mjs'

/** 'swr 2.5.1, react 19.3.1' for the installed packages of those names. */
export const versionsOf = (names) =>
  names
    .map((name) => `${name} ${JSON.parse(readFileSync(join(root, 'node_modules', name, 'package.json'))).version}`)
    .join(', ')
