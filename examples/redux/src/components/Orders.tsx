import { Component, useState } from 'react'
import { useFetch, withHooks } from 'fetchwell'
import { fetchOrders, type OrderFilter } from '../tasks'

function useOrders() {
  const [filter, setFilter] = useState<OrderFilter>('all')
  return { filter, setFilter, orders: useFetch(fetchOrders(filter)) }
}

/** A class component that gets a task's state as props, through `withHooks`. */
class OrderList extends Component<ReturnType<typeof useOrders>> {
  renderOrders() {
    const { loading, data, error } = this.props.orders
    if (loading) return <p className="muted">Loading…</p>
    if (error) return <p className="problem">{error.message}</p>
    return (
      <ul aria-label="Orders">
        {data.map(({ id, item, shipped }) => (
          <li key={id} className="spread">
            <span>{item}</span>
            <span className="muted">{shipped ? 'Shipped' : 'Open'}</span>
          </li>
        ))}
      </ul>
    )
  }

  override render() {
    const { filter, setFilter } = this.props
    return (
      <>
        <div className="spread">
          <h2>Your orders</h2>
          <select
            aria-label="Show"
            autoFocus
            value={filter}
            onChange={(event) => setFilter(event.target.value as OrderFilter)}
          >
            <option value="all">All</option>
            <option value="open">Open only</option>
          </select>
        </div>
        {this.renderOrders()}
      </>
    )
  }
}

export const Orders = withHooks(useOrders)(OrderList)
