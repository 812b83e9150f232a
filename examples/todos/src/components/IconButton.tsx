import type { ComponentProps } from 'react'

const paths = {
  pencil: 'M3 13l.8-3.2L11 2.6 13.4 5l-7.2 7.2zM9.5 4.1l2.4 2.4',
  cross: 'M4 4l8 8M12 4l-8 8',
}

export function IconButton({ icon, ...props }: { icon: keyof typeof paths } & ComponentProps<'button'>) {
  return (
    <button className="icon" {...props}>
      <svg viewBox="0 0 16 16" aria-hidden="true">
        <path d={paths[icon]} />
      </svg>
    </button>
  )
}
