import type { ReactNode } from 'react'
import { Providers } from './Providers'
import './styles.css'

export const metadata = { title: 'fetchwell with Next.js', icons: 'data:,' }

export default function Layout({ children }: { children: ReactNode }) {
  return (
    <html lang="en">
      <body>
        <Providers>{children}</Providers>
      </body>
    </html>
  )
}
