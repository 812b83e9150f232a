export function Skeleton() {
  return (
    <div className="skeleton" role="status" aria-label="Loading the page">
      <div />
      <div />
      <div />
    </div>
  )
}
