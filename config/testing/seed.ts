import fc from "fast-check";

// A fixed seed makes every run of the tests the same. SEED tries another, or replays a failure.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 2001) });
