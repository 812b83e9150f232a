import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import openapiTS, { astToString } from 'openapi-typescript'
import { root } from './root.mjs'

const read = (...path) => JSON.parse(readFileSync(join(root, 'node_modules', ...path), 'utf8'))

/** The OpenAPI document of GitHub's REST API. */
export const githubDocument = () => read('@octokit/openapi/generated/api.github.com.json')

function generable(document) {
  // openapi-typescript cannot read this one operation, whose discriminator names a schema with a space in it.
  delete document.paths?.['/mapping-of-schema-names']
  return document
}

/** ReadMe's example documents for OpenAPI 3.0 and 3.1, by name. */
export const exampleDocuments = () =>
  ['3.0', '3.1'].flatMap((version) =>
    readdirSync(join(root, 'node_modules/@readme/oas-examples', version, 'json'))
      .filter((file) => file.endsWith('.json'))
      .map((file) => [
        `${file.slice(0, -5)}-${version}`,
        generable(read('@readme/oas-examples', version, 'json', file)),
      ]),
  )

/** The text of the module that `openapi-typescript` writes for a document. */
export const typesOf = async (document) => astToString(await openapiTS(structuredClone(document), { silent: true }))
