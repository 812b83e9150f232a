import { Component, type ReactNode } from 'react'
import { defaultClient } from 'fetchwell'
import { Problem } from './Problem'

export class Boundary extends Component<{ children: ReactNode }, { error: Error | null }> {
  override state = { error: null }

  static getDerivedStateFromError(error: Error) {
    return { error }
  }

  retry = () => {
    // The cached data may be what the view choked on, and it is stored too. Unsent writes stay in the outbox.
    defaultClient.remove(() => true)
    this.setState({ error: null })
  }

  override render() {
    const { error } = this.state
    return error ? <Problem error={error} onRetry={this.retry} /> : this.props.children
  }
}
