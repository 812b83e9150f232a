import { Component } from 'react'
import { Fetch } from 'fetchwell'

interface Hours {
  opens: string
  closes: string
}

/** A class component that loads a URL through `<Fetch>`. Its actions reach the store too, under its `name`. */
export class OpeningHours extends Component {
  override render() {
    return (
      <footer className="muted">
        <Fetch<Hours> source="/hours" options={{ name: 'shop/hours' }}>
          {({ loading, data, error }) => {
            if (loading) return 'Loading…'
            if (error) return error.message
            return `The shop is open from ${data.opens} to ${data.closes}.`
          }}
        </Fetch>
      </footer>
    )
  }
}
