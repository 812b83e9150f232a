import { isHidden, listen, type PageListener } from '../base/page'
import { later, type Timer } from '../base/timer'

/** A glance at another tab is not worth a new connection. */
const HIDDEN_TIME = 1000

/** Tells when the page has been hidden for a while, and when it shows again. */
export class Visibility implements PageListener {
  isAway = false
  private timer: Timer | undefined

  constructor(private readonly onChange: () => void) {
    listen('visibilitychange', this, true)
    this.onPageEvent()
  }

  onPageEvent(): void {
    clearTimeout(this.timer)
    if (isHidden()) this.timer = later(() => this.set(true), HIDDEN_TIME)
    else this.set(false)
  }

  stop(): void {
    clearTimeout(this.timer)
    listen('visibilitychange', this, false)
  }

  private set(isAway: boolean): void {
    if (isAway === this.isAway) return
    this.isAway = isAway
    this.onChange()
  }
}
