/** Shortens a source map's path: 'src/calls/run.ts' for our own files, and the package's name for a dependency's. */
export function originOf(source) {
  const [, name, file] = source.match(/.*node_modules\/((?:@[^/]+\/)?[^/]+)\/(.*)/) ?? []
  if (!name) return source
  return name === 'fetchwell' ? file : name
}
