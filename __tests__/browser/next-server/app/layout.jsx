import { Devtools } from 'fetchwell/devtools'

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        {children}
        <Devtools />
      </body>
    </html>
  )
}
