// The part of the seam that needs React. It is apart, so that an add-on without hooks loads none.

export { useCache, useCommitEffect } from '../react/context'
