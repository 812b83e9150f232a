/** Bundlers replace `process.env.NODE_ENV`, which drops the development advice from a production build. */
declare const process: { env: { NODE_ENV?: string } }
