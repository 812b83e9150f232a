import { useAppSelector } from '../store'

export function ActionHistory() {
  const types = useAppSelector((state) => state.history)
  return (
    <aside className="card">
      <h2>Actions in the store</h2>
      <ol aria-label="Actions">
        {types.map((type, index) => (
          <li key={index}>
            <code>{type}</code>
          </li>
        ))}
      </ol>
    </aside>
  )
}
