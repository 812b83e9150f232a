import { useRef } from 'react'

/** One value for a component's whole life. A ref, since state would bring an update queue that is never used. */
export function useInstance<Instance>(create: () => Instance): Instance {
  const ref = useRef<Instance | undefined>(undefined)
  return (ref.current ??= create())
}
