const { useFetch } = require('fetchwell')

exports.Widget = function Widget() {
  return useFetch('/greeting', { staleTime: Infinity }).data ?? 'Nothing'
}
