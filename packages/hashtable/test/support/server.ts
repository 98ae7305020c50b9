import { setImmediate } from "node:timers/promises";

/** A `send` whose requests the test answers. Each answer waits until its consequences have run. */
export function slowServer() {
  const requests = [];
  const send = (row) =>
    new Promise((resolve, reject) => {
      const then = (settle) => (outcome?) => {
        settle(outcome);
        return setImmediate();
      };
      requests.push({ row, accept: then(resolve), refuse: then(reject) });
    });
  return { send, requests, sent: () => requests.map((request) => request.row) };
}

/** What a promise has come to so far. Its rejection counts as handled. */
export function outcomeOf(promise) {
  const outcome = {};
  promise.then(
    (value) => Object.assign(outcome, { value }),
    (error) => Object.assign(outcome, { error }),
  );
  return outcome;
}
