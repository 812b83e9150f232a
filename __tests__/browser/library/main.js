// A page with no app, for tests that call the library from `page.evaluate`.
import * as fetchwell from 'fetchwell/core'

window.fetchwell = fetchwell
