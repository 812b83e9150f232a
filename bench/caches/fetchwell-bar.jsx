import { useRequests } from 'fetchwell'
import { create as createWithoutBar } from './fetchwell.jsx'

export const create = () => ({
  ...createWithoutBar(),
  useIsBusy: () => useRequests({ select: (all) => all.length > 0 }),
})
