/** json-server puts the length of the whole list in a header of each page. */
export function totalCount(meta: { headers: Headers } | undefined) {
  return Number(meta?.headers.get('X-Total-Count') ?? 0)
}
