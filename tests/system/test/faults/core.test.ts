import { batch, computed, effect, onCleanup, scope, signal, transaction } from "@tendril/core";
import { abandoned, injectFaults } from "./injection.js";

function writesTo(source, read) {
  return [
    () => source.set(1),
    () => source.set(1),
    () => abandoned(() => [source.set(2), read()]),
    () => transaction(() => source.set(3)),
    () => source.set(4),
  ];
}

injectFaults("a signal's equals and update", (spy) => {
  const source = signal(0, { equals: spy((a, b) => a === b) });
  return {
    steps: [...writesTo(source, () => source.get()), () => source.update(spy(() => 5))],
    read: () => source.get(),
    write: () => source.set(9),
  };
});

injectFaults("a computed's function, equals and cleanup", (spy) => {
  const source = signal(0);
  const extra = signal(0);
  const double = computed(
    spy(() => source.get() * 2),
    { equals: spy((a, b) => a === b) },
  );
  const total = computed(() => {
    const sum = double.get() + extra.get();
    onCleanup(spy(() => {}));
    return spy(() => sum)();
  });
  return {
    steps: writesTo(source, () => total.get()),
    read: () => total.get(),
    write: () => extra.set(100),
    mend: () => source.set(50),
    writesStand: true,
  };
});

injectFaults("effects, cleanups, subscribers and onError", (spy) => {
  const source = signal(0);
  const seen = [signal(0), signal(0), signal(0)];
  const mirror = (index, then) => () => {
    seen[index].set(source.get());
    return then();
  };
  scope(
    () => {
      effect(mirror(0, () => spy(() => {})));
      effect(
        mirror(1, () => {
          spy(() => {})();
          if (source.get() === 3) throw new Error("for the handler");
        }),
      );
    },
    { onError: spy(() => {}) },
  );
  source.subscribe((value) => {
    seen[2].set(value);
    spy(() => {})();
  });
  return {
    steps: [...writesTo(source, () => {}), () => batch(() => source.set(5))],
    read: () => [source, ...seen].map((each) => each.get()),
    write: () => source.set(9),
    writesStand: true,
  };
});
