/** The least that a library with no HTTP layer needs: no signal, timeout, size limit or content-type check. */
export async function getJson(url) {
  const response = await fetch(url)
  if (!response.ok) throw new Error(`${url} answered ${response.status}`)
  return response.json()
}
