import { randomUUID } from 'node:crypto'
import { checkFields, Refusal } from './refusal.mjs'

const MAX_BYTES = 25_000_000
/** How a file of each type starts, in hex. The type that the sender claims is not believed. */
const SIGNATURES = { 'image/png': '89504e47', 'image/jpeg': 'ffd8ff' }

export function imageOperations({ images }, urlOf) {
  return {
    async uploadImage(request, response) {
      const chunks = []
      let size = 0
      // Read to the end even when it is too large, since a browser hears no answer while it is still sending.
      for await (const chunk of request) if ((size += chunk.length) <= MAX_BYTES) chunks.push(chunk)
      const bytes = Buffer.concat(chunks)
      const type = Object.keys(SIGNATURES).find((each) => bytes.toString('hex', 0, 4).startsWith(SIGNATURES[each]))
      checkFields({ image: (!type && 'Choose a PNG or a JPEG.') || (size > MAX_BYTES && 'Keep the image to 25 MB.') })
      const id = randomUUID()
      images.set(id, { url: urlOf(id), type, bytes })
      response.status(201).json({ url: urlOf(id) })
    },

    getImage({ params }, response) {
      const image = images.get(params.id)
      if (!image) throw new Refusal(404, { message: 'There is no such image.' })
      response.set('Cache-Control', 'max-age=86400, immutable').type(image.type).send(image.bytes)
    },
  }
}
