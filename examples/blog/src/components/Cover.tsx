import type { Preview } from '../api/endpoints'

/** The article's image, or else a landscape drawn from its slug. */
export function Cover({ article: { cover, slug } }: { article: Preview }) {
  if (cover) return <img className="cover" src={cover} alt="" />
  const seed = [...slug].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 9973, 0)
  const shade = (light: number, turn = 0) => `oklch(${light}% 0.055 ${50 + (seed % 190) + turn})`
  const rise = seed % 30
  return (
    <svg className="cover" viewBox="0 0 240 120" preserveAspectRatio="xMidYMid slice" aria-hidden>
      <rect width="240" height="120" fill={shade(90)} />
      <circle cx={85 + (seed % 70)} cy="44" r="14" fill="#fffaf0" />
      <path d={`M0 ${55 + rise}Q60 35 120 68T240 ${75 - rise}V120H0Z`} fill={shade(72, 20)} />
      <path d={`M0 ${95 - rise}Q70 110 130 84T240 ${70 + rise}V120H0Z`} fill={shade(50, 40)} />
    </svg>
  )
}
