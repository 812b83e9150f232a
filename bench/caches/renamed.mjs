/** How an app without entities changes one item of a cached list. */
export const renamed = (list, id, title) => list.map((item) => (item.id === id ? { ...item, title } : item))
