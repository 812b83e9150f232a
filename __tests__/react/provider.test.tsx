import { defaultClient, FetchProvider, useFetch } from 'fetchwell'
import { network } from '../support/network'
import { show, step } from '../support/react'

// Alone in its file, since it needs a page on which no provider has rendered yet.
test("hooks from before and after the app's first provider each keep their own client", async () => {
  const { client } = network()
  const Text = () => <>{useFetch('/a', { staleTime: Infinity }).data}</>
  const tree = (hasProvider) => (
    <>
      <Text />
      {hasProvider && (
        <FetchProvider client={client}>
          <Text />
        </FetchProvider>
      )}
      {hasProvider && <Text />}
    </>
  )
  defaultClient.setData('/a', 'default ')
  client.setData('/a', 'own ')
  const view = show(undefined, tree(false), { strict: true })
  view.update(tree(true))
  await step(() => defaultClient.setData('/a', 'new '))
  expect(view.text()).toBe('new own new ')
})
