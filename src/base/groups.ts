// A map from a key to a set of items.

export function addTo<Key, Item>(groups: Map<Key, Set<Item>>, key: Key, item: Item): void {
  if (!groups.get(key)?.add(item)) groups.set(key, new Set<Item>().add(item))
}

/** An emptied group is dropped, so that keys that come and go leave nothing behind. */
export function removeFrom<Key, Item>(groups: Map<Key, Set<Item>>, key: Key, item: Item): void {
  const group = groups.get(key)
  if (group?.delete(item) && !group.size) groups.delete(key)
}
