import { drain } from './network'

/** Lets fake time pass outside React, with everything settled before and after. The default outlasts a frame. */
export async function pass(ms = 20) {
  await drain()
  await jest.advanceTimersByTimeAsync(ms)
  await drain()
}
