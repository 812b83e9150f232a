/** Redux Toolkit's warning that its checks took over 32 ms. Any pause of the machine sets it off, so it fails no test. */
exports.SLOW_MACHINE = /^(Immutable|Serializable)StateInvariantMiddleware took \d+ms, /
