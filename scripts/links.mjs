import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const proseOf = (file) => readFileSync(file, 'utf8').replace(/^ *```[\s\S]*?^ *```$/gm, '')

/** The anchors that GitHub gives to a page's headings. One that repeats gets a number. */
export function anchorsFor(headings) {
  const plain = headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )
  return plain.map((anchor, index) => {
    const earlier = plain.slice(0, index).filter((other) => other === anchor).length
    return earlier ? `${anchor}-${earlier}` : anchor
  })
}

/** The relative links in the Markdown `pages` of `folder` that lead to no file or no heading, as 'page: link'. */
export function brokenLinks(folder, pages) {
  const anchors = new Map()
  function leadsSomewhere(page, link) {
    const [path, anchor] = link.split('#')
    const file = join(folder, path ? join(dirname(page), path) : page)
    if (!file.startsWith(folder) || !existsSync(file)) return false
    if (!anchor) return true
    if (!anchors.has(file)) anchors.set(file, anchorsFor(proseOf(file).match(/(?<=^#+ ).*/gm) ?? []))
    return anchors.get(file).includes(anchor)
  }
  return pages.flatMap((page) => {
    const prose = proseOf(join(folder, page)).replace(/(`+).*?\1/g, '')
    const links = prose.match(/(?<=\]\()(?!\w+:)[^)]+(?=\))/g) ?? []
    return links.filter((link) => !leadsSomewhere(page, link)).map((link) => `${page}: ${link}`)
  })
}
