import { cookies } from 'next/headers'
import { redirect } from 'next/navigation'

/** Stands in for signing in: it believes whatever name it is given. */
export async function GET(_request: Request, { params }: { params: Promise<{ visitor: string }> }) {
  const { visitor } = await params
  const jar = await cookies()
  jar.set('visitor', visitor, { httpOnly: true, sameSite: 'lax' })
  redirect('/')
}
